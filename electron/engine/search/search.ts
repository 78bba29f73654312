import type { Direction, Range } from '#shared/range';
import { compilePattern } from '#shared/search/pattern';
import { termsOf, type Hit, type SearchStatus } from '#shared/api/query';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import type { Tally } from '../scan/tally';
import { searchOnWorkers } from './search-tasks';
import type { Selector } from './selector';

/** Lines are given out this many at a time, since a screen wants few of them. */
export const BATCH_LINES = 64;
/** About one for each pixel of a scrollbar. */
export const QUANTILES = 512;

const CATCH_UP = { blocks: 16, ms: 250 };

export interface WalkOptions {
  signal?: AbortSignal;
  /** About how many lines the caller will take. */
  expected?: number;
  /** Asked before waiting for the scan: true ends the walk there. */
  stopAtGap?: () => boolean;
  /** Nothing is scanned past the block that holds this offset. */
  until?: number;
}

/** One query on one text. */
export abstract class Search {
  /** Of the selected lines. */
  abstract readonly tally: Tally;
  /** Every line that starts before this has been counted. */
  abstract readonly countedBefore: number;
  /** The searches that it is made of. */
  readonly parts: readonly Search[] = [];

  constructor(
    readonly text: TextFile,
    readonly query: Selector,
  ) {
    for (const pattern of termsOf(query)) compilePattern(pattern);
  }

  abstract invalidate(range: Range): void;
  /** The selected lines that start at or after `from`, or going backwards, before it; in the order met. */
  abstract lines(from: number, direction: Direction, options: WalkOptions): AsyncGenerator<Span[]>;
  /** Which of the selected lines holds `offset`, from 1. It waits for the scan to get there. */
  abstract ordinal(offset: number, signal?: AbortSignal): Promise<number>;
  /** As `SearchStatus.spread`. */
  abstract spread(edges: readonly number[], signal?: AbortSignal): Promise<number[]>;
  /** As `SearchStatus.quantiles`. */
  abstract quantiles(signal?: AbortSignal): Promise<number[]>;
  /** Parts of a range, outside which no selected line starts. */
  abstract stretches(range: Range, signal?: AbortSignal): AsyncIterable<Range> | Range[];

  /** Growth makes the last blocks unknown. To wait a moment for those keeps their hits from blinking on the timeline. */
  async catchUp(): Promise<void> {
    const { tally } = this;
    if (tally.blocksLeft === 0 || tally.blocksLeft > CATCH_UP.blocks) return;
    // A failure of the scan is left for `status` to throw.
    await tally.complete(AbortSignal.timeout(CATCH_UP.ms)).catch(() => undefined);
  }

  status(): SearchStatus {
    const { total, progress, limited, failure } = this.tally;
    if (failure) throw failure;
    return { count: total, progress, limited };
  }

  /** The first `count` of `lines`. */
  async nearest(from: number, direction: Direction, count: number, signal?: AbortSignal): Promise<Span[]> {
    const found: Span[] = [];
    for await (const spans of this.lines(from, direction, { signal, expected: count })) {
      if (found.push(...spans) >= count) break;
    }
    return found.slice(0, count);
  }

  /** The nearest match that starts at or after `from`, or going backwards, before it. It wraps round the file's ends. */
  async find(from: number, direction: Direction, signal?: AbortSignal): Promise<Hit | undefined> {
    const near = await this.findFrom(from, direction, signal);
    const hit = near ?? (await this.findFrom(direction > 0 ? 0 : this.text.size + 1, direction, signal));
    return hit && { ...hit, wrapped: !near };
  }

  private async findFrom(from: number, direction: Direction, signal?: AbortSignal): Promise<Range | undefined> {
    const { text, query } = this;
    const start = direction > 0 ? await text.lines.step(from, 0, signal) : from;
    for await (const lines of this.lines(start, direction, { signal })) {
      for (const line of lines) {
        const task = { kind: 'locateMatch', file: text.forTask(), query, line, from, direction } as const;
        const match = await searchOnWorkers(text, task, { signal, urgent: true });
        if (match) return match;
      }
    }
    return undefined;
  }
}
