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

/** @param readSync Of a bundle. */
export function finishSync<Result>(steps: Steps<Result>, readSync: ReadSync): Result {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    for (const { part, offset, into } of step.value) {
      for (let filled = 0, count; filled < into.length; filled += count) {
        count = readSync(into, filled, into.length - filled, addressIn(part, offset + filled));
        if (count === 0) throw fileShrank();
      }
    }
  }
}

export async function finish<Result>(steps: Steps<Result>, read: (need: Need) => Promise<unknown>): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    await (step.value.length === 1 ? read(step.value[0]!) : Promise.all(step.value.map(read)));
  }
}
