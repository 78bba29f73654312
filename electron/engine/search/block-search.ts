import type { Direction, Range } from '#shared/range';
import { STARTS_ERROR } from '../kernel/layout';
import type { Reading } from '../regex/automaton';
import type { BlockReader } from '../scan/block-reader';
import { partsOf, type Geometry } from '../scan/geometry';
import type { Counts } from '../scan/task';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { DecodingSieve } from './decoding-sieve';
import { EntrySearch } from './entry-search';
import { LineList } from './line-list';
import { LineMatches } from './line-matches';
import { LineSieve } from './line-sieve';
import { LineTest } from './line-test';
import { LongLineTest } from './long-line';
import type { Listing } from './search-tasks';
import type { Selector } from './selector';
import { Stretches } from './stretches';
import type { Term } from './term';

/** Read along with a part, since its last line nearly always ends within this. */
const TAIL_BYTES = 2048;

const MATCHES_AT_ONCE = 65_536;

/** In order, without those that are empty or overlap an earlier or a longer one. */
function apart(matches: Range[]): Range[] {
  let reached = 0;
  return matches
    .sort((a, b) => a.start - b.start || b.end - a.end)
    .filter(({ start, end }) => start >= reached && start < end && (reached = end));
}

/** The lines that start in a part, as indexes. */
interface BlockLines {
  window: ByteWindow;
  start: number;
  /** The end of the last line, or its start if it is too long for the window. */
  end: number;
  endsInLongLine: boolean;
}

/** Selects lines, in a worker. A line belongs to the block in which it starts, so blocks are independent. */
export class BlockSearch {
  /** A regex has met a line that is too long to be tested whole. */
  limited = false;
  protected reader?: BlockReader;
  private readonly test: LineTest;
  private readonly stretches: Stretches;
  private readonly longLines: LongLineTest;
  private readonly matches: LineMatches;
  /** The patterns whose matches are shown. */
  private readonly wanted: Term[];
  private readonly lines: LineSieve | DecodingSieve;
  private readonly entrySearch?: EntrySearch;
  private openBlock?: number;

  constructor(
    private readonly codec: Codec,
    private readonly geometry: Geometry,
    private readonly query: Selector,
  ) {
    const { rawEscapes } = query;
    const reading: Reading = { charset: codec.charset, rawEscapes, checkIn: () => this.reader!.checkIn() };
    const test = (this.test = new LineTest(query, reading));
    this.stretches = new Stretches(codec, geometry, rawEscapes);
    this.longLines = new LongLineTest(this.stretches);
    this.matches = new LineMatches(this.stretches);
    this.lines = new (codec.bytewise ? LineSieve : DecodingSieve)(codec, test, reading);
    this.entrySearch = query.entry && new EntrySearch(codec, geometry, query, reading.checkIn);
    this.wanted = [...test.all, ...test.any, ...(this.entrySearch?.wanted ?? [])];
  }

  count(reader: BlockReader, blocks: number[]): Counts {
    [this.openBlock, this.limited] = [undefined, false];
    const counts = new Int32Array(blocks.length);
    const errors = this.query.entry?.firstLine ? new Int32Array(blocks.length) : undefined;
    for (const part of partsOf(blocks, this.geometry, !this.entrySearch)) {
      const list = this.select(reader, part);
      for (let i = 0, from = 0; from < list.length; i++) {
        const to = list.countBefore(part.start + (i + 1) * this.geometry.blockBytes);
        counts[part.first + i] = to - from;
        for (let line = from; errors && line < to; line++)
          if (list.markOf(line) === STARTS_ERROR) errors[part.first + i]!++;
        from = to;
      }
    }
    return { counts, errors, openBlock: this.openBlock, limited: this.limited };
  }

  list(reader: BlockReader, blocks: number[]): Listing {
    const { breaks } = this.codec;
    const lines: number[] = [];
    for (const block of blocks) {
      const [start, end] = [block * this.geometry.blockBytes, (block + 1) * this.geometry.blockBytes];
      const list = this.select(reader, { start, end });
      const window = reader.cover(start - breaks.margin, end);
      for (let i = 0, counted = start - window.startOffset, count = 0; i < list.length; i++) {
        count += breaks.count(window, counted, (counted = list.startOf(i) - window.startOffset));
        lines.push(list.startOf(i), list.endOf(i), count);
      }
    }
    return { lines: Float64Array.from(lines) };
  }

  locate(reader: BlockReader, line: Range, from: number, direction: Direction): Range | undefined {
    const term = this.test.all[0];
    this.reader = reader;
    if (term) return this.matches.locate(reader, line, term, from, direction);
    return line.start >= from === direction > 0 ? { start: line.start, end: line.start } : undefined;
  }

  /** What the wanted patterns match in a line as it is shown. */
  matchesIn(text: string): Range[] {
    const { wanted } = this;
    if (wanted.length === 1) return wanted[0]!.matches(text).filter(({ start, end }) => start < end);
    return apart(wanted.flatMap((term) => term.matches(text)));
  }

  /** Likewise in a line of any length, as offsets: the first few from `from` on. None means that there are no more. */
  matchesFrom(reader: BlockReader, line: Range, from: number): Range[] {
    const first = this.stretches.stretchAt(line, from);
    const found: Range[] = [];
    let known = Infinity;
    this.reader = reader;
    for (const term of this.wanted) {
      let room = MATCHES_AT_ONCE;
      for (const match of this.matches.within(reader, line, term, first, Infinity, from)) {
        if (match.start === match.end || (found.push(match) && --room > 0)) continue;
        known = Math.min(known, match.start);
        break;
      }
    }
    return apart(found.filter(({ start }) => start <= known));
  }

  /** The selected lines that start in a range: of a part at most, or of two if they are not entries. */
  select(reader: BlockReader, { start: from, end: to }: Range): LineList {
    const range = { start: Math.max(from, this.query.floor), end: Math.min(to, reader.size) };
    this.reader = reader;
    if (this.entrySearch) return this.selectEntries(this.entrySearch, reader, range);
    const lines = this.readLines(reader, range);
    if (!lines) return new LineList(from);
    const { window, start, end } = lines;
    const list = this.lines.select(window, start, end);
    if (!lines.endsInLongLine) return list;

    const lineStart = window.startOffset + end;
    const long = this.longLines.test(reader, lineStart, this.test.terms);
    this.limited ||= long.limited;
    if (long.end === reader.size) this.openBlock = this.blockOf(lineStart);
    if (this.test.acceptsIf((term) => long.found.has(term))) list.add(lineStart, long.end);
    return list;
  }

  private selectEntries(search: EntrySearch, reader: BlockReader, range: Range): LineList {
    const list = search.select(reader, range);
    if (search.openLine !== undefined) this.openBlock = this.blockOf(search.openLine);
    this.limited ||= search.limited;
    return list;
  }

  private blockOf(offset: number): number {
    return Math.floor(offset / this.geometry.blockBytes);
  }

  private readLines(reader: BlockReader, range: Range): BlockLines | undefined {
    const { codec, geometry } = this;
    const { breaks } = codec;
    const from = Math.max(range.start, codec.format.dataStart);
    const to = range.end;
    if (from >= to) return undefined;

    let window = reader.cover(from - 1 - breaks.margin, to + TAIL_BYTES);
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
    this.openBlock = this.blockOf(window.startOffset + lastStart);
    return { window, start, end: window.bytes.length, endsInLongLine: false };
  }
}
