import { cancelled } from '#shared/errors';
import type { Range } from '#shared/range';
import type { Geometry } from './geometry';
import type { TaskRunner } from './task';

/** Batches of this many blocks hide the cost of a message, and bound the memory of results when every line is wanted. */
const BATCH_BLOCKS = 8;

export interface OrderedScan<Result> {
  range: Range;
  /** Asked before each batch. */
  batchBlocks?: () => number;
  /** How many batches may be under way or waiting. By default, two for each worker. */
  batchesAhead?: number;
  run(blocks: number[], signal: AbortSignal): Promise<Result>;
  signal?: AbortSignal;
  onProgress?: (offset: number) => void;
}

/** Runs work for some items, a few at a time, and gives the results in their order. An item is taken when its work starts. */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  run: (item: Item, signal: AbortSignal) => Promise<Result>,
  ahead: number,
  signal?: AbortSignal,
): AsyncGenerator<[Item, Result]> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const running: [Item, Promise<Result>][] = [];
  const waiting = items[Symbol.iterator]();

  signal?.addEventListener('abort', abort);
  try {
    for (;;) {
      for (let next; running.length < ahead && !(next = waiting.next()).done;) {
        if (signal?.aborted) throw cancelled();
        const result = run(next.value, stop.signal);
        // Its failure is thrown when its turn comes.
        result.catch(() => undefined);
        running.push([next.value, result]);
      }
      const [first] = running.splice(0, 1);
      if (!first) return;
      if (signal?.aborted) throw cancelled();
      yield [first[0], await first[1]];
    }
  } finally {
    signal?.removeEventListener('abort', abort);
    if (running.length > 0) abort();
  }
}

/** Runs a task for the blocks of a range on all workers, and gives the results in file order. It keeps only a few ahead. */
export async function* scanInOrder<Result>(
  text: { geometry: Geometry; runner: TaskRunner },
  scan: OrderedScan<Result>,
): AsyncGenerator<{ blocks: number[]; result: Result }> {
  const { range, signal, batchBlocks = () => BATCH_BLOCKS, batchesAhead = 2 * text.runner.size } = scan;
  const { blockBytes } = text.geometry;
  const endBlock = Math.ceil(range.end / blockBytes);
  function* batches(): Generator<number[]> {
    for (let next = Math.floor(range.start / blockBytes); range.start < range.end && next < endBlock;)
      yield Array.from({ length: Math.min(batchBlocks(), endBlock - next) }, () => next++);
  }
  for await (const [blocks, result] of inOrder(batches(), (...args) => scan.run(...args), batchesAhead, signal)) {
    yield { blocks, result };
    scan.onProgress?.(Math.min(range.end, (blocks.at(-1)! + 1) * blockBytes));
  }
}

/** The part of a range that lies in a block. */
export function partInBlock({ start, end }: Range, block: number, blockBytes: number): Range {
  return { start: Math.max(start, block * blockBytes), end: Math.min(end, (block + 1) * blockBytes) };
}
