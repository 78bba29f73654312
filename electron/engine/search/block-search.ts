import { limits } from '#shared/limits';
import type { Direction, Range } from '#shared/range';
import type { Query } from '#shared/search/query';
import { ESC_BYTE } from '#shared/text/escapes';
import type { BlockReader } from '../scan/block-reader';
import type { Geometry } from '../scan/geometry';
import type { Counts } from '../scan/task';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { judgeEntry } from './entry-levels';
import { LineDecoder } from './line-decoder';
import { LineTest } from './line-test';
import { LongLineSearch } from './long-line';
import { Prefilter } from './prefilter';
import type { Listing } from './search-tasks';

/** Read along with a block, since its last line nearly always ends within this. */
const TAIL_BYTES = 2048;
/** A pattern is too slow if it takes `limits.patternMs` for this many lines, whatever the size of a block. */
const LINES_PER_CHECK = 1024;

/** The lines that start in one block, as indexes. */
interface BlockLines {
  window: ByteWindow;
  start: number;
  /** The end of the last line, or its start if it is too long for the window. */
  end: number;
  endsInLongLine: boolean;
}

/** Selects lines, in a worker. A line belongs to the block in which it starts, so blocks are independent. */
export class BlockSearch {
  private readonly test: LineTest;
  private readonly longLines: LongLineSearch;
  private readonly prefilter?: Prefilter;
  /** A hit of the prefilter settles it, without decoding the line. */
  private readonly trustsHits: boolean;
  private reader?: BlockReader;
  private tested = 0;
  private limited = false;
  private openBlock?: number;
  /** Whether the entry that the last line belongs to is severe enough. */
  private inWantedEntry = false;

  constructor(
    private readonly codec: Codec,
    private readonly geometry: Geometry,
    private readonly query: Query,
  ) {
    const test = (this.test = new LineTest(query));
    this.longLines = new LongLineSearch(codec, geometry, query.rawEscapes);
    const required = [...test.all.map((term) => [term]), test.any];
    // Following entries takes every line.
    this.prefilter = query.level?.wholeEntry
      ? undefined
      : required.map((terms) => Prefilter.for(terms, codec)).find(Boolean);
    const onlyTest = test.terms.length === 1 || test.terms.length === test.any.length;
    this.trustsHits = onlyTest && !query.level && this.prefilter?.exact === true;
  }

  count(reader: BlockReader, blocks: number[]): Counts {
    this.openBlock = undefined;
    const counts = Int32Array.from(blocks, (block) => this.select(reader, block, undefined));
    return { counts, openBlock: this.openBlock, limited: this.limited };
  }

  list(reader: BlockReader, blocks: number[], numbered: boolean): Listing {
    const lines: number[] = [];
    const breaks = Int32Array.from(blocks, (block) => {
      const first = lines.length;
      this.select(reader, block, lines);
      return numbered ? this.number(reader, block, lines, first) : 0;
    });
    return { lines: Float64Array.from(lines), breaks, limited: this.limited };
  }

  locate(reader: BlockReader, line: Range, from: number, direction: Direction): Range | undefined {
    const term = this.test.all[0];
    if (term) return this.longLines.locate(reader, line, term, from, direction);
    return line.start >= from === direction > 0 ? { start: line.start, end: line.start } : undefined;
  }

  /** Counts the selected lines of a block, and adds them to `listing` if there is one. */
  private select(reader: BlockReader, block: number, listing: number[] | undefined): number {
    this.reader = reader;
    this.tested = 0;
    const lines = this.readLines(reader, block);
    if (!lines) return 0;
    const { window, start, end } = lines;
    const count = this.prefilter
      ? this.selectByHits(this.prefilter, window, start, end, listing)
      : this.selectEach(window, start, end, listing);
    if (!lines.endsInLongLine) return count;

    const lineStart = window.startOffset + end;
    const long = this.longLines.test(reader, lineStart, this.test);
    this.limited ||= this.test.terms.some(({ pattern }) => pattern.regex);
    if (long.end === reader.size) this.openBlock = block;
    if (!this.passesLevel(long.head) || !long.accepted) return count;
    listing?.push(lineStart, long.end, 0);
    return count + 1;
  }

  private selectByHits(
    prefilter: Prefilter,
    window: ByteWindow,
    from: number,
    to: number,
    listing: number[] | undefined,
  ): number {
    const { breaks } = this.codec;
    const decoder = new LineDecoder(this.codec, window, this.query.rawEscapes);
    let count = 0;
    prefilter.begin(window);
    for (let hit; from < to && (hit = prefilter.next(window, from, to)) >= 0;) {
      const lineBreak = breaks.next(window, hit, to);
      const end = lineBreak < 0 ? to : lineBreak;
      const certain = this.trustsHits && window.bytes[hit] !== ESC_BYTE;
      const start = certain && !listing ? from : Math.max(from, breaks.previous(window, from, hit));
      if (certain || this.accepts(decoder.text(start, lineBreak < 0 ? to : breaks.endingStart(window, start, end)))) {
        count++;
        listing?.push(window.startOffset + start, window.startOffset + end, 0);
      }
      from = end;
    }
    return count;
  }

  private selectEach(window: ByteWindow, from: number, to: number, listing: number[] | undefined): number {
    const { breaks } = this.codec;
    const decoder = new LineDecoder(this.codec, window, this.query.rawEscapes);
    let count = 0;
    while (from < to) {
      const lineBreak = breaks.next(window, from, to);
      const end = lineBreak < 0 ? to : lineBreak;
      if (this.accepts(decoder.text(from, lineBreak < 0 ? to : breaks.endingStart(window, from, end)))) {
        count++;
        listing?.push(window.startOffset + from, window.startOffset + end, 0);
      }
      from = end;
    }
    return count;
  }

  private accepts(line: string): boolean {
    if (++this.tested % LINES_PER_CHECK === 0) this.reader!.checkIn();
    return this.passesLevel(line) && this.test.accepts(line);
  }

  private passesLevel(line: string): boolean {
    const { level } = this.query;
    if (!level) return true;
    this.inWantedEntry = judgeEntry(line, level) ?? (level.wholeEntry && this.inWantedEntry);
    return this.inWantedEntry;
  }

  private readLines(reader: BlockReader, block: number): BlockLines | undefined {
    const { codec, geometry } = this;
    const { breaks } = codec;
    const from = Math.max(block * geometry.blockBytes, codec.format.dataStart, this.query.floor);
    const to = Math.min(reader.size, (block + 1) * geometry.blockBytes);
    if (from >= to) return undefined;

    const lookBack = this.query.level?.wholeEntry ? limits.entryBytes : 1;
    let window = reader.read(from - lookBack - breaks.margin, to + TAIL_BYTES);
    const [first, last] = [from - window.startOffset, to - window.startOffset - 1];
    const start = codec.startsLine(window, first) ? first : breaks.next(window, first, last);
    if (start < 0) return undefined;
    if (lookBack > 1) this.inWantedEntry = this.judgeEntryAbove(window, start, Math.max(0, first - lookBack));

    const lastStart = Math.max(start, breaks.previous(window, start, last));
    const longest = lastStart + geometry.regexLineBytes;
    let end = breaks.next(window, last, Math.max(last, Math.min(window.bytes.length, longest)));
    if (end < 0) {
      window = reader.extend(window, window.startOffset + longest);
      end = breaks.next(window, last, Math.max(last, Math.min(window.bytes.length, longest)));
    }
    if (end >= 0) return { window, start, end, endsInLongLine: false };
    if (window.startOffset + longest < reader.size) return { window, start, end: lastStart, endsInLongLine: true };
    this.openBlock = block;
    return { window, start, end: window.bytes.length, endsInLongLine: false };
  }

  private judgeEntryAbove(window: ByteWindow, end: number, floor: number): boolean {
    const { codec } = this;
    const origin = codec.origin(window);
    const decoder = new LineDecoder(codec, window, this.query.rawEscapes);
    while (end > Math.max(floor, origin)) {
      const lineBreak = codec.breaks.previous(window, floor, end - 1);
      if (lineBreak < 0 && origin < floor) break;
      const start = Math.max(lineBreak, origin);
      const verdict = judgeEntry(decoder.text(start, end), this.query.level!);
      if (verdict !== undefined) return verdict;
      end = start;
    }
    return false;
  }

  /** Fills in the third number of each line from `lines[first]` on, and returns the line breaks in the block. */
  private number(reader: BlockReader, block: number, lines: number[], first: number): number {
    const { breaks } = this.codec;
    let offset = block * this.geometry.blockBytes;
    const end = Math.min(reader.size, offset + this.geometry.blockBytes);
    const window = reader.read(offset - breaks.margin, end);
    let count = 0;
    for (let i = first; i < lines.length; i += 3) {
      count += breaks.count(window, offset - window.startOffset, lines[i]! - window.startOffset);
      lines[i + 2] = count;
      offset = lines[i]!;
    }
    return count + breaks.count(window, offset - window.startOffset, end - window.startOffset);
  }
}
