import type { Range } from '#shared/range';
import type { Query } from '#shared/search/query';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { searchOnWorkers, type Listing } from './search-tasks';

/** A listing takes 24 bytes a line, so this bounds the memory of a batch when every line is short and selected. */
const BATCH_BLOCKS = 8;

export interface StreamOptions {
  /** The lines that start in this range. */
  range: Range;
  /** The number of the line that holds the first byte of the range's first block, if numbers are wanted. */
  firstNumber?: number;
  signal?: AbortSignal;
  onLimited?: () => void;
  onProgress?: (offset: number) => void;
}

/** Every selected line in file order, in one pass on all workers. It runs ahead of its reader by a few batches only. */
export async function* streamMatches(text: TextFile, query: Query, options: StreamOptions): AsyncGenerator<Span[]> {
  const { range, signal } = options;
  const { blockBytes } = text.geometry;
  const file = text.forTask();
  const endBlock = Math.ceil(range.end / blockBytes);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const running: { blocks: number[]; listing: Promise<Listing> }[] = [];
  let nextBlock = Math.floor(range.start / blockBytes);
  let number = options.firstNumber;

  signal?.addEventListener('abort', abort);
  try {
    while (nextBlock < endBlock || running.length > 0) {
      if (signal?.aborted) abort();
      while (nextBlock < endBlock && running.length < 2 * text.runner.size) {
        const blocks = Array.from({ length: Math.min(BATCH_BLOCKS, endBlock - nextBlock) }, () => nextBlock++);
        const listing = searchOnWorkers(
          text,
          { kind: 'listMatches', file, query, blocks, numbered: number !== undefined },
          { signal: stop.signal },
        );
        // Its failure is thrown when its turn comes.
        listing.catch(() => undefined);
        running.push({ blocks, listing });
      }
      const { blocks, listing } = running.shift()!;
      const { lines, breaks, limited } = await listing;
      if (limited) options.onLimited?.();
      let i = 0;
      for (const [position, block] of blocks.entries()) {
        const spans: Span[] = [];
        for (; i < lines.length && lines[i]! < (block + 1) * blockBytes; i += 3) {
          if (lines[i]! < range.start || lines[i]! >= range.end) continue;
          spans.push({ start: lines[i]!, end: lines[i + 1]!, line: number && number + lines[i + 2]! });
        }
        if (spans.length > 0) yield spans;
        number &&= number + breaks[position]!;
      }
      options.onProgress?.(Math.min(range.end, (blocks.at(-1)! + 1) * blockBytes));
    }
  } finally {
    signal?.removeEventListener('abort', abort);
    abort();
  }
}
