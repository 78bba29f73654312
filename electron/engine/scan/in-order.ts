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

/** Runs a task for the blocks of a range on all workers, and gives the results in file order. It keeps only a few ahead. */
export async function* scanInOrder<Result>(
  text: { geometry: Geometry; runner: TaskRunner },
  scan: OrderedScan<Result>,
): AsyncGenerator<{ blocks: number[]; result: Result }> {
  const { range, signal, batchBlocks = () => BATCH_BLOCKS, batchesAhead = 2 * text.runner.size } = scan;
  const { blockBytes } = text.geometry;
  const endBlock = Math.ceil(range.end / blockBytes);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const running: { blocks: number[]; result: Promise<Result> }[] = [];
  let nextBlock = range.start < range.end ? Math.floor(range.start / blockBytes) : endBlock;

  signal?.addEventListener('abort', abort);
  try {
    while (nextBlock < endBlock || running.length > 0) {
      if (signal?.aborted) throw cancelled();
      while (nextBlock < endBlock && running.length < batchesAhead) {
        const blocks = Array.from({ length: Math.min(batchBlocks(), endBlock - nextBlock) }, () => nextBlock++);
        const result = scan.run(blocks, stop.signal);
        // Its failure is thrown when its turn comes.
        result.catch(() => undefined);
        running.push({ blocks, result });
      }
      const { blocks, result } = running.shift()!;
      yield { blocks, result: await result };
      scan.onProgress?.(Math.min(range.end, (blocks.at(-1)! + 1) * blockBytes));
    }
  } finally {
    signal?.removeEventListener('abort', abort);
    if (running.length > 0) abort();
  }
}

/** The part of a range that lies in a block. */
export function partInBlock({ start, end }: Range, block: number, blockBytes: number): Range {
  return { start: Math.max(start, block * blockBytes), end: Math.min(end, (block + 1) * blockBytes) };
}
