import type { Direction, Range } from '#shared/range';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import type { BlockScan, CountBlocks } from '../scan/block-scan';
import { BATCH_LINES, Search, type WalkOptions } from './search';
import { countMatches, searchOnWorkers } from './search-tasks';
import { narrowed, type Selector } from './selector';
import { KEPT_LINES, MAX_BLOCKS_LISTED, listedBefore, quantilesOf, spreadOf } from './spread';

/** One query on one file. It holds a count for each block; the lines of a block are listed again when needed. */
export class FileSearch extends Search {
  readonly scan: BlockScan;
  readonly tally: BlockScan;
  private listings = new Map<number, Float64Array>();

  constructor(
    text: TextFile,
    query: Selector,
    countBlocks: CountBlocks = (blocks, signal) => countMatches(text, query, blocks, { signal }),
  ) {
    super(text, query);
    this.tally = this.scan = text.createScan(countBlocks, query.entry ? text.geometry.entryBytes : 0);
  }

  invalidate(range: Range): void {
    this.scan.invalidate(range, this.text.size);
    // A listing that is on its way goes into the old map.
    this.listings = new Map([...this.listings].filter(([block]) => this.scan.counts.isKnown(block)));
  }

  get countedBefore(): number {
    const { counts } = this.scan;
    return counts.complete ? Infinity : counts.firstUnknown * this.text.geometry.blockBytes;
  }

  /** The selected lines of one block, laid out as in `Listing`. */
  async listing(block: number, signal?: AbortSignal): Promise<Float64Array> {
    return this.listings.get(block) ?? this.listFrom(block, 1, 1, signal);
  }

  async *lines(
    from: number,
    direction: Direction,
    { signal, expected = 1, stopAtGap, until = direction * Infinity }: WalkOptions,
  ): AsyncGenerator<Span[]> {
    const { counts } = this.scan;
    const lastBlock = Math.floor(until / this.text.geometry.blockBytes);
    let block = this.firstBlock(from, direction);
    const isPast = (): boolean => block < 0 || block >= counts.length || (block - lastBlock) * direction > 0;
    const seek = (): number => {
      ({ block } = counts.seek(block, direction, 1));
      return isPast() ? -1 : block;
    };
    for (; ; block += direction) {
      if (seek() >= 0 && !counts.isKnown(block) && stopAtGap?.()) return;
      await this.scan.advance(direction, signal, seek);
      if (isPast()) return;

      const lines = this.listings.get(block) ?? (await this.listFrom(block, direction, expected, signal));
      yield* this.spansOf(block, lines, from, direction, Math.min(expected, BATCH_LINES));
    }
  }

  /** They mostly lie in one block, and to list that is less work than to start the scan. */
  override async nearest(from: number, direction: Direction, count: number, signal?: AbortSignal): Promise<Span[]> {
    const block = this.firstBlock(from, direction);
    if (block < 0 || block >= this.scan.counts.length) return [];
    const [near = []] = this.spansOf(block, await this.listing(block, signal), from, direction, count);
    return near.length === count ? near : super.nearest(from, direction, count, signal);
  }

  async ordinal(offset: number, signal?: AbortSignal): Promise<number> {
    const block = Math.floor(offset / this.text.geometry.blockBytes);
    await this.scan.completeBefore(block + 1, signal);
    const lines = await this.listing(block, signal);
    return this.scan.counts.sum(0, block) + listedBefore(lines, offset + 1);
  }

  spread(edges: readonly number[], signal?: AbortSignal): Promise<number[]> {
    return spreadOf(this, edges, signal);
  }

  quantiles(signal?: AbortSignal): Promise<number[]> {
    return quantilesOf(this, signal);
  }

  stretches(range: Range): Range[] {
    return [narrowed(range, this.query)];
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
