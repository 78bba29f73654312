import { firstIndex, type Direction, type Range } from '#shared/range';
import { compilePattern } from '#shared/search/pattern';
import { termsOf, type Hit, type SearchStatus } from '#shared/api/query';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import type { BlockScan, CountBlocks } from '../scan/block-scan';
import type { Tally } from '../scan/tally';
import { countMatches, searchOnWorkers } from './search-tasks';
import type { Selector } from './selector';

/** Listings of blocks that are kept, measured in lines, so that paging through one block lists it once. */
export const KEPT_LINES = 100_000;
export const MAX_BLOCKS_LISTED = 64;
/** A block's lines are given out this many at a time, since a screen wants few of them. */
export const BATCH_LINES = 64;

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

/** How many of a block's listed lines start before an offset. */
export function listedBefore(lines: Float64Array, offset: number): number {
  return firstIndex(lines.length / 3, (index) => lines[3 * index]! >= offset);
}

/** One query on one file. It holds a count for each block; the lines of a block are listed again when needed. */
export class Search {
  readonly scan: BlockScan;
  /** Of the selected lines. */
  readonly tally: Tally;
  private listings = new Map<number, Float64Array>();

  constructor(
    readonly text: TextFile,
    readonly query: Selector,
    countBlocks: CountBlocks = (blocks, signal) => countMatches(text, query, blocks, { signal }),
  ) {
    for (const pattern of termsOf(query)) compilePattern(pattern);
    this.tally = this.scan = text.createScan(countBlocks, query.entry ? text.geometry.entryBytes : 0);
  }

  invalidate(range: Range): void {
    this.scan.invalidate(range, this.text.size);
    // A listing that is on its way goes into the old map.
    this.listings = new Map([...this.listings].filter(([block]) => this.scan.counts.isKnown(block)));
  }

  /** Growth makes the last blocks unknown. To wait a moment for those keeps their hits from blinking on the timeline. */
  async catchUp(): Promise<void> {
    const { tally } = this;
    if (tally.blocksLeft === 0 || tally.blocksLeft > CATCH_UP.blocks) return;
    // A failure of the scan is left for `status` to throw.
    await tally.complete(AbortSignal.timeout(CATCH_UP.ms)).catch(() => undefined);
  }

  /** Every line that starts before this has been counted. */
  get countedBefore(): number {
    const { counts } = this.scan;
    return counts.complete ? Infinity : counts.firstUnknown * this.text.geometry.blockBytes;
  }

  status(): SearchStatus {
    const { total, progress, limited, failure } = this.tally;
    if (failure) throw failure;
    return { count: total, progress, limited };
  }

  /** The selected lines of one block, laid out as in `Listing`. */
  async listing(block: number, signal?: AbortSignal): Promise<Float64Array> {
    return this.listings.get(block) ?? this.listFrom(block, 1, 1, signal);
  }

  /** The selected lines that start at or after `from`, or going backwards, before it; in the order met. */
  async *lines(
    from: number,
    direction: Direction,
    { signal, expected = 1, stopAtGap, until = direction * Infinity }: WalkOptions,
  ): AsyncGenerator<Span[]> {
    const { counts } = this.scan;
    const lastBlock = Math.floor(until / this.text.geometry.blockBytes);
    let block = this.firstBlock(from, direction);
    /** Gives -1 once there are no more. */
    const seek = (): number => {
      ({ block } = counts.seek(block, direction, 1));
      return block < 0 || block >= counts.length || (block - lastBlock) * direction > 0 ? -1 : block;
    };
    for (; ; block += direction) {
      if (seek() >= 0 && !counts.isKnown(block) && stopAtGap?.()) return;
      await this.scan.advance(direction, signal, seek);
      if (block < 0 || block >= counts.length || (block - lastBlock) * direction > 0) return;

      const lines = this.listings.get(block) ?? (await this.listFrom(block, direction, expected, signal));
      yield* this.spansOf(block, lines, from, direction, Math.min(expected, BATCH_LINES));
    }
  }

  /** The first `count` of `lines`. They mostly lie in one block, and to list that is less work than to start the scan. */
  async nearest(from: number, direction: Direction, count: number, signal?: AbortSignal): Promise<Span[]> {
    const block = this.firstBlock(from, direction);
    if (block < 0 || block >= this.scan.counts.length) return [];
    const [near = []] = this.spansOf(block, await this.listing(block, signal), from, direction, count);
    return near.length === count ? near : this.firstLines(from, direction, count, signal);
  }

  protected async firstLines(from: number, direction: Direction, count: number, signal?: AbortSignal): Promise<Span[]> {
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

  /** Which of the selected lines holds `offset`, from 1. It waits for the scan to get there. */
  async ordinal(offset: number, signal?: AbortSignal): Promise<number> {
    const block = Math.floor(offset / this.text.geometry.blockBytes);
    await this.scan.completeBefore(block + 1, signal);
    const lines = await this.listing(block, signal);
    return this.scan.counts.sum(0, block) + listedBefore(lines, offset + 1);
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

  /** A block's lines from an offset on, in the order met and `length` at a time. */
  private *spansOf(
    block: number,
    lines: Float64Array,
    from: number,
    direction: Direction,
    length: number,
  ): Generator<Span[]> {
    const firstNumber = this.text.lines.numberAtBlock(block);
    let spans: Span[] = [];
    for (
      let i = 3 * (listedBefore(lines, from) - Number(direction < 0));
      i >= 0 && i < lines.length;
      i += 3 * direction
    ) {
      spans.push({ start: lines[i]!, end: lines[i + 1]!, line: firstNumber && firstNumber + lines[i + 2]! });
      if (spans.length < length) continue;
      yield spans;
      spans = [];
    }
    if (spans.length > 0) yield spans;
  }

  private firstBlock(from: number, direction: Direction): number {
    return Math.floor((direction > 0 ? from : Math.min(from, this.text.size) - 1) / this.text.geometry.blockBytes);
  }

  /** Lists `block`, and with it the next known blocks that it takes to reach `expected` lines. */
  private async listFrom(
    block: number,
    direction: Direction,
    expected: number,
    signal?: AbortSignal,
  ): Promise<Float64Array> {
    const { text, query, listings } = this;
    const { counts } = this.scan;
    const blocks = [block];
    for (let lines = counts.get(block); lines < expected && blocks.length < MAX_BLOCKS_LISTED;) {
      const next = counts.seek(blocks.at(-1)! + direction, direction, 1).block;
      if (!counts.isKnown(next) || listings.has(next)) break;
      blocks.push(next);
      lines += counts.get(next);
    }
    const task = { kind: 'listMatches', file: text.forTask(), query, blocks } as const;
    const { lines } = await searchOnWorkers(text, task, { signal, urgent: true });

    let kept = 0;
    for (const listing of listings.values()) kept += listing.length / 3 + 100;
    if (kept > KEPT_LINES) listings.clear();
    let end = 0;
    for (const listed of blocks) {
      const start = end;
      while (end < lines.length && Math.floor(lines[end]! / text.geometry.blockBytes) === listed) end += 3;
      listings.set(listed, lines.subarray(start, end));
    }
    return listings.get(block)!;
  }
}
