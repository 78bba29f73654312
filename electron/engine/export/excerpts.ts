import { termsOf } from '#shared/api/query';
import { clamp, type Range } from '#shared/range';
import { AS_MATCH } from '../kernel/layout';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { partInBlock, scanInOrder } from '../scan/in-order';
import type { Search } from '../search/search';
import { Searches } from '../search/searches';
import { narrowed, type Selector } from '../search/selector';
import { WindowReader } from '../source/byte-window';
import type { Timing } from '../weave/plan';
import { RECORD, sliceOf, spanAt, type Excerpt, type LineStyle, type Made } from './excerpt';
import { WRITTEN_BYTES, type Passage, type Shelves, type WriteLinesTask, type WrittenLines } from './write-lines';

export interface ExcerptOptions {
  style: LineStyle;
  /** Each line gets a record. */
  recorded?: boolean;
  /** Lines are numbered. This is asked only where the numbers cannot be counted on from those before. */
  numberAt?: (offset: number) => Promise<number>;
  before?: number;
  after?: number;
  /** Context is the nearest of these lines, which include the matches. */
  among?: Search;
  /** Lines to take as selected, in order. */
  also?: Range[];
  maxCount?: number;
  /** Matches are counted by the entry. This gives the end of one, since the last that is wanted is given whole. */
  entryEnd?: (start: number) => Promise<number>;
  /** Excerpts get their `times` by this. It does not go with context or `maxCount`. */
  timing?: Timing;
  batchesAhead?: number;
  signal?: AbortSignal;
  onLimited?: () => void;
  onProgress?: (offset: number) => void;
}

/** Batches start small, for a quick first line, and grow while they write little. */
const BATCH_BLOCKS = { least: 4, most: 64 };

/**
 * The selected lines of a text and their context, written by the workers and given in file order. Blocks are
 * independent, so context that crosses the edge of one is added here. It goes on from one range to the next, as a
 * file grows, and after an error from where it was.
 */
export class Excerpts {
  /** How many matches have been given. */
  found = 0;
  /** Every line that starts before this has been dealt with. */
  reached = 0;
  private numberAtReached?: number;
  /** The end of the last line that was given, the number of the next, and the context that is still to follow. */
  private given = { end: 0, nextLine: 0, owed: 0 };
  /** Where the last match that is wanted ends, once that has been met. */
  private stop = Infinity;
  private batchBlocks = BATCH_BLOCKS.least;
  private readonly spares: Shelves[] = [];

  constructor(private readonly options: ExcerptOptions) {}

  /** `maxCount` matches have been given whole. */
  get isDone(): boolean {
    return this.reached >= this.stop;
  }

  /** The last match has had less context after it than was asked for. */
  get owesContext(): boolean {
    return this.given.owed > 0;
  }

  /** Offsets have lost their meaning. */
  restart(): void {
    [this.reached, this.numberAtReached, this.given] = [0, undefined, { end: 0, nextLine: 0, owed: 0 }];
    if (this.stop < Infinity) this.stop = 0;
  }

  /** For the lines that start in a range. An excerpt counts as given when the next is asked for. */
  async *of(text: TextFile, query: Selector, range: Range): AsyncGenerator<Excerpt> {
    const reader = new WindowReader(text.source, 2048);
    for await (const stretch of this.stretchesOf(text, query, range)) {
      yield* this.ofStretch(text, query, stretch, reader);
      if (this.isDone) break;
    }
    yield* this.contextAfter(text, reader, range.end);
    this.advance(range.end, NaN);
  }

  /** Where in a range the selected lines may be. To weave a merge takes far longer than to search its parts. */
  private stretchesOf(text: TextFile, query: Selector, range: Range): AsyncIterable<Range> | Range[] {
    const { numberAt, also = [], signal } = this.options;
    const selects = query.entry !== undefined || termsOf(query).length > 0;
    const isLong = range.end - range.start > BATCH_BLOCKS.least * text.geometry.blockBytes;
    if (text.isInterleaved && selects && isLong && also.length === 0)
      return Searches.of(text).for(query).stretches(range, signal);
    // Line numbers are counted on from the start, so with them no block can be left out.
    return [numberAt ? range : narrowed(range, query)];
  }

  private async *ofStretch(
    text: TextFile,
    query: Selector,
    range: Range,
    reader: WindowReader,
  ): AsyncGenerator<Excerpt> {
    const { numberAt, onLimited, onProgress } = this.options;
    const known = this.reached === range.start ? this.numberAtReached : undefined;
    let baseLine = numberAt ? (known ?? (await numberAt(range.start))) : NaN;
    for await (const [baseOffset, written] of this.batches(text, query, range)) {
      if (written.limited) onLimited?.();
      for (const passage of written.passages) {
        if (passage.start >= this.stop) break;
        if (this.given.owed > 0) yield* this.contextAfter(text, reader, passage.start);
        if (passage.before > 0) yield* this.contextBefore(text, reader, passage, baseLine, query.floor);
        yield* this.give(passage, madeOf(passage, written.shelves, baseOffset, baseLine), baseLine);
      }
      baseLine += written.breaks;
      this.advance(written.end, baseLine);
      if (this.isDone) break;
      if (this.given.owed > 0) yield* this.contextAfter(text, reader, written.end);
      onProgress?.(written.end);
    }
  }

  /** Each with the offset at which it starts. */
  private async *batches(text: TextFile, query: Selector, range: Range): AsyncGenerator<[number, WrittenLines]> {
    const {
      style,
      numberAt,
      before = 0,
      after = 0,
      among,
      also = [],
      maxCount,
      entryEnd,
      timing,
      batchesAhead,
      signal,
    } = this.options;
    const { blockBytes } = text.geometry;
    const file = text.forTask();
    const recorded = Boolean(this.options.recorded) || maxCount !== undefined;
    const partOf = (blocks: number[]): Range => ({
      start: partInBlock(range, blocks[0]!, blockBytes).start,
      end: partInBlock(range, blocks.at(-1)!, blockBytes).end,
    });
    const write = (part: Range, stop?: AbortSignal): Promise<WrittenLines> => {
      const task: WriteLinesTask = {
        ...{ kind: 'writeLines', usesPattern: true, file, query, range: part, style, recorded, before, after, timing },
        ...{ numbered: numberAt !== undefined, countsEntries: entryEnd !== undefined, among: among?.query },
        also: also.filter(({ start }) => start >= part.start && start < part.end),
        spare: this.spares.pop(),
      };
      return text.run(task, { signal: stop });
    };
    const run = (blocks: number[], stop: AbortSignal): Promise<WrittenLines> => write(partOf(blocks), stop);
    for await (const { blocks, result } of scanInOrder(text, {
      range,
      run,
      signal,
      batchesAhead,
      batchBlocks: () => this.batchBlocks,
    })) {
      const { end, start: first } = partOf(blocks);
      for (let [start, written] = [first, result]; ; written = await write({ start, end }, signal)) {
        const fitting = ((written.end - start) / blockBytes) * (WRITTEN_BYTES / (1.25 * written.size));
        this.batchBlocks = Math.floor(
          clamp(Math.min(fitting, 2 * this.batchBlocks), BATCH_BLOCKS.least, BATCH_BLOCKS.most),
        );
        yield [start, written];
        this.spares.push(written.shelves);
        if ((start = written.end) >= end) break;
      }
    }
  }

  private async *give(passage: Passage, made: Made | undefined, baseLine: number): AsyncGenerator<Excerpt> {
    const { maxCount = Infinity, after = 0, entryEnd } = this.options;
    const { start, end, matches } = passage;
    let excerpt: Excerpt = { start, end, line: baseLine + passage.line || undefined, made, times: passage.times };
    let given = { end, nextLine: baseLine + passage.nextLine, owed: passage.after };
    let { stop } = this;
    if (stop === Infinity && this.found + matches >= maxCount) {
      const last = made ? nthMatch(made, maxCount - this.found) : passage;
      stop = entryEnd ? await entryEnd(last.start) : last.end;
    }
    if (made && end > stop) {
      let to = 0;
      while (to < made.records.length && spanAt(made, to).start < stop) to += RECORD.length;
      excerpt = sliceOf(made, 0, to);
      given = { end: excerpt.end, nextLine: spanAt(made, to - RECORD.length).line! + 1, owed: after };
    }
    yield excerpt;
    [this.given, this.stop, this.found] = [given, stop, Math.min(maxCount, this.found + matches)];
    this.advance(given.end, given.nextLine);
  }

  private advance(offset: number, number: number): void {
    if (offset > this.reached) [this.reached, this.numberAtReached] = [offset, number || undefined];
  }

  /** What the last match is owed, as far as that starts before `limit`. */
  private async *contextAfter(text: TextFile, reader: WindowReader, limit: number): AsyncGenerator<Span> {
    const { among, signal } = this.options;
    const { end: start, nextLine, owed } = this.given;
    if (owed === 0 || start >= limit) return;
    if (among) {
      for (const span of await among.nearest(start, 1, owed, signal)) {
        if (span.start >= limit) return;
        yield await this.asContext(span);
        this.given = { end: span.end, nextLine: NaN, owed: this.given.owed - 1 };
      }
      return;
    }
    let [end, count] = [start, 0];
    for (; count < owed && end < limit; count++) end = await text.lines.step(end, 1, signal, reader);
    yield { start, end, line: nextLine || undefined, context: true };
    this.given = { end, nextLine: nextLine + count, owed: owed - count };
  }

  private async *contextBefore(
    text: TextFile,
    reader: WindowReader,
    { start: end, line, before }: Passage,
    baseLine: number,
    floor: number,
  ): AsyncGenerator<Span> {
    const { among, signal } = this.options;
    const limit = Math.max(this.given.end, floor, text.format.dataStart);
    if (end <= limit) return;
    if (among) {
      for (const span of (await among.nearest(end, -1, before, signal)).reverse())
        if (span.start >= limit) yield await this.asContext(span);
      return;
    }
    let [start, count] = [end, 0];
    for (; count < before && start > limit; count++) start = await text.lines.step(start, -1, signal, reader);
    yield { start, end, line: baseLine + line - count || undefined, context: true };
    this.given = { end, nextLine: baseLine + line, owed: 0 };
  }

  private async asContext({ start, end }: Range): Promise<Span> {
    return { start, end, line: await this.options.numberAt?.(start), context: true };
  }
}

function madeOf({ text, records }: Passage, shelves: Shelves, baseOffset: number, baseLine: number): Made | undefined {
  if (!text || !records) return undefined;
  return {
    text: Buffer.from(shelves[0], text.start, text.end - text.start),
    records: new Int32Array(shelves[1], records.start, (records.end - records.start) / 4),
    ...{ baseOffset, baseLine, baseText: text.start },
  };
}

function nthMatch(made: Made, count: number): Range {
  let at = 0;
  while (made.records[at + RECORD.role] !== AS_MATCH || --count > 0) at += RECORD.length;
  return spanAt(made, at);
}
