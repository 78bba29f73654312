import type { Direction, Range } from '#shared/range';
import { ESC_BYTE } from '#shared/text/escapes';
import type { BlockReader } from '../scan/block-reader';
import type { Geometry } from '../scan/geometry';
import { partInBlock } from '../scan/in-order';
import type { Counts } from '../scan/task';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { EntrySearch } from './entry-search';
import { LineDecoder } from '../text/line-decoder';
import { LINES_PER_CHECK, LineTest } from './line-test';
import { LongLineSearch } from './long-line';
import { Prefilter } from './prefilter';
import type { LineList, Listing } from './search-tasks';
import type { Selector } from './selector';

/** Read along with a block, since its last line nearly always ends within this. */
const TAIL_BYTES = 2048;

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
  private readonly entrySearch?: EntrySearch;
  private reader?: BlockReader;
  private tested = 0;
  private limited = false;
  private openBlock?: number;

  constructor(
    private readonly codec: Codec,
    private readonly geometry: Geometry,
    private readonly query: Selector,
  ) {
    const test = (this.test = new LineTest(query));
    this.longLines = new LongLineSearch(codec, geometry, query.rawEscapes);
    const required = [...test.all.map((term) => [term]), test.any];
    this.entrySearch = query.entry && new EntrySearch(codec, geometry, query);
    this.prefilter = query.entry ? undefined : required.map((terms) => Prefilter.for(terms, codec)).find(Boolean);
    const onlyTest = test.terms.length === 1 || test.terms.length === test.any.length;
    this.trustsHits = onlyTest && this.prefilter?.exact === true;
  }

  count(reader: BlockReader, blocks: number[]): Counts {
    this.openBlock = undefined;
    const errors = this.query.entry?.firstLine ? new Int32Array(blocks.length) : undefined;
    const counts = Int32Array.from(blocks, (block, i) => {
      const count = this.select(reader, block, undefined);
      if (errors) errors[i] = this.entrySearch!.errors;
      return count;
    });
    return { counts, errors, openBlock: this.openBlock, limited: this.limited };
  }

  list(reader: BlockReader, blocks: number[], numbered: boolean): Listing {
    const listing: LineList = { lines: [], continuing: [] };
    const { lines, continuing } = listing;
    const breaks = Int32Array.from(blocks, (block) => {
      const first = lines.length;
      this.select(reader, block, listing);
      return numbered ? this.number(reader, block, lines, first) : 0;
    });
    return { lines: Float64Array.from(lines), continuing, breaks, limited: this.limited };
  }

  locate(reader: BlockReader, line: Range, from: number, direction: Direction): Range | undefined {
    const term = this.test.all[0];
    if (term) return this.longLines.locate(reader, line, term, from, direction);
    return line.start >= from === direction > 0 ? { start: line.start, end: line.start } : undefined;
  }

  /** Counts the selected lines of a block, and adds them to `list` if there is one. */
  private select(reader: BlockReader, block: number, list: LineList | undefined): number {
    if (this.entrySearch) return this.selectEntries(this.entrySearch, reader, block, list);
    const listing = list?.lines;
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
    const long = this.longLines.test(reader, lineStart, this.test.terms);
    this.limited ||= this.test.terms.some(({ pattern }) => pattern.regex);
    if (long.end === reader.size) this.openBlock = block;
    if (!this.test.acceptsFound(long.found)) return count;
    listing?.push(lineStart, long.end, 0);
    return count + 1;
  }

  private selectEntries(search: EntrySearch, reader: BlockReader, block: number, list: LineList | undefined): number {
    const { blockBytes } = this.geometry;
    search.openLine = undefined;
    const count = search.select(
      reader,
      partInBlock({ start: this.query.floor, end: reader.size }, block, blockBytes),
      list,
    );
    if (search.openLine !== undefined) this.openBlock = Math.floor(search.openLine / blockBytes);
    this.limited ||= search.limited;
    return count;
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
    return this.test.accepts(line);
  }

  private readLines(reader: BlockReader, block: number): BlockLines | undefined {
    const { codec, geometry } = this;
    const { breaks } = codec;
    const from = Math.max(block * geometry.blockBytes, codec.format.dataStart, this.query.floor);
    const to = Math.min(reader.size, (block + 1) * geometry.blockBytes);
    if (from >= to) return undefined;

    let window = reader.read(from - 1 - breaks.margin, to + TAIL_BYTES);
    const [first, last] = [from - window.startOffset, to - window.startOffset - 1];
    const start = codec.startsLine(window, first) ? first : breaks.next(window, first, last);
    if (start < 0) return undefined;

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
