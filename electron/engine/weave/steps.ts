import { addressIn } from '../source/bundle';
import { fileShrank } from '../source/io-error';
import type { ReadSync } from '../source/source-reader';

/** Bytes of a part that are to be read. */
export interface Need {
  part: number;
  offset: number;
  into: Buffer;
}

/** Work that stops for what it needs read. So the same code serves a worker, which waits, and the main thread, which must not. */
export type Steps<Result> = Generator<Need[], Result, void>;

/** Runs several in step, so that their reads are made at once. */
export function* together(all: Steps<unknown>[]): Steps<void> {
  while (all.length > 0) {
    const needs: Need[] = [];
    all = all.filter((steps) => {
      const step = steps.next();
      return !step.done && needs.push(...step.value) >= 0;
    });
    if (all.length > 0) yield needs;
  }
}

export function fill(into: Buffer, address: number, readSync: ReadSync): void {
  for (let filled = 0, count; filled < into.length; filled += count) {
    count = readSync(into, filled, into.length - filled, address + filled);
    if (count === 0) throw fileShrank();
  }
}

/** @param readSync Of a bundle. */
export function finishSync<Result>(steps: Steps<Result>, readSync: ReadSync): Result {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    for (const { part, offset, into } of step.value) fill(into, addressIn(part, offset), readSync);
  }
}

/** @param read Gives nothing if it is done at once. */
export async function finish<Result>(
  steps: Steps<Result>,
  read: (need: Need) => Promise<unknown> | undefined,
): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    const reads = step.value.flatMap((need) => read(need) ?? []);
    if (reads.length > 0) await Promise.all(reads);
  }
}
