import type { Range } from '#shared/range';
import { EVERY_LINE } from '#shared/api/query';
import { CONTINUES } from '../kernel/layout';
import { kernel, recordMemory, registers } from '../kernel/kernel';
import { partBlocks } from '../scan/geometry';
import { BlockReader } from '../scan/block-reader';
import type { Findings, Task } from '../scan/task';
import type { BlockSearch } from '../search/block-search';
import { searchFor } from '../search/run-search-task';
import type { LineList } from '../search/line-list';
import type { Selector } from '../search/selector';
import type { ByteWindow } from '../source/byte-window';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { LineTimes } from '../weave/line-times';
import type { Timing } from '../weave/plan';
import { RECORD, type LineStyle } from './excerpt';
import { LineWriter } from './line-writer';
import { Shelf } from './shelf';

export interface WriteLinesTask extends Task {
  kind: 'writeLines';
  query: Selector;
  /** The lines that start in this range. Offsets and line numbers in the result count from its start. */
  range: Range;
  style: LineStyle;
  numbered: boolean;
  /** Each line gets a record. */
  recorded: boolean;
  before: number;
  after: number;
  /** Context is the nearest of these lines. */
  among?: Selector;
  /** Lines to take as selected, in order. */
  also: Range[];
  /** Matches are counted by the entry. */
  countsEntries: boolean;
  timing?: Timing;
  spare?: Shelves;
}

export type Shelves = [text: SharedArrayBuffer, records: SharedArrayBuffer];

/** A stretch that has all the context which lies within it. */
export interface Passage extends Range {
  /** The numbers of its first line and of the line after it. */
  line: number;
  nextLine: number;
  matches: number;
  /** How many more lines of context belong on each side. They start in another part, or are too long for this one. */
  before: number;
  after: number;
  /** What it fills of the shelves, in bytes. A line that is too long for a worker is a passage with neither. */
  text?: Range;
  records?: Range;
  /** With a timing: for each record, or for its one line. */
  times?: Float64Array;
}

export interface WrittenLines extends Findings {
  passages: Passage[];
  shelves: Shelves;
  /** How far it got, which is short of the range's end if there was much to write; and the line breaks up to there. */
  end: number;
  breaks: number;
  /** How many bytes it wrote. */
  size: number;
  limited: boolean;
}

/** A task ends with the part in which it has written this much. */
export const WRITTEN_BYTES = 1536 * 1024;

/** As good as endless, and within 32 bits. */
const MAX_CONTEXT = 2 ** 30;

/** A worker's side of `Excerpts`. */
export function writeLines(task: WriteLinesTask, readSync: ReadSync): WrittenLines {
  return new LinesJob(task, readSync).run();
}

class LinesJob {
  private readonly codec: Codec;
  private readonly search: BlockSearch;
  private readonly misfits: Misfits;
  private readonly reader: BlockReader;
  private readonly text: Shelf;
  private readonly records: Shelf;
  private readonly writer: LineWriter;
  private readonly passages: Passage[] = [];
  /** An offset, and the line breaks before it. */
  private counted: number;
  private breaks = 0;
  private all?: BlockSearch;
  private readonly times?: LineTimes;

  constructor(
    private readonly task: WriteLinesTask,
    readSync: ReadSync,
  ) {
    const { file, spare, style, range } = task;
    this.codec = new Codec(file.format);
    this.search = searchFor(file, task.query);
    this.search.limited = false;
    this.misfits = new Misfits(file.format, file.doubt);
    this.reader = new BlockReader(readSync, file.size, this.misfits.inspect);
    this.text = new Shelf(spare?.[0]);
    this.records = new Shelf(spare?.[1]);
    this.writer = new LineWriter(this.codec, {
      style,
      text: this.text,
      records: task.recorded ? this.records : undefined,
      baseOffset: range.start,
      matchesIn: (line) => this.search.matchesIn(line),
    });
    this.counted = range.start;
    this.times = task.timing && new LineTimes(task.timing, file, this.codec, readSync);
  }

  run(): WrittenLines {
    const { task, text, records } = this;
    const partBytes = partBlocks(task.file.geometry) * task.file.geometry.blockBytes;
    let end = task.range.start;
    while (end < task.range.end && text.length + records.length < WRITTEN_BYTES) {
      this.writePart({ start: end, end: (end = Math.min(task.range.end, end + partBytes)) });
    }
    return {
      passages: this.passages,
      shelves: [text.bytes.buffer, records.bytes.buffer] as Shelves,
      end,
      breaks: this.breaks,
      size: text.length + records.length,
      limited: this.search.limited,
      misfits: this.misfits.offsets,
    };
  }

  private writePart(part: Range): void {
    const { task, codec, reader } = this;
    const { before, after, numbered, countsEntries, range } = task;
    const [selected, long] = this.listed(this.search, part);
    if (selected.length === 0 && !long && !numbered) return;
    selected.putAside();
    const wantsAll = selected.length > 0 && (numbered || before + after > 0);
    const all = wantsAll ? this.listed(this.allLines(), part)[0] : undefined;
    const ends = [selected, all].map((list) => list?.endOf(list.length - 1) ?? 0);
    const window = reader.cover(part.start - 1 - codec.breaks.margin, Math.max(part.end, ...ends));

    if (selected.length > 0) {
      const count = kernel.placeLines(
        selected.length,
        selected.base - range.start,
        all?.length ?? 0,
        (all?.base ?? 0) - range.start,
        all && numbered ? this.number(all, window) : 0,
        Math.min(before, MAX_CONTEXT),
        Math.min(after, MAX_CONTEXT),
        countsEntries,
      );
      this.writePlaced(window, count);
    }
    if (long) {
      const { start, end, continues } = long;
      const line = this.numberAt(window, start);
      const matches = Number(!(countsEntries && continues));
      this.passages.push({
        start,
        end,
        line,
        nextLine: line + 1,
        matches,
        before,
        after,
        times: this.times?.at([start], window),
      });
    }
    this.numberAt(window, part.end);
  }

  private allLines(): BlockSearch {
    const { file, among, query } = this.task;
    return (this.all ??= searchFor(file, among ?? { ...EVERY_LINE, floor: query.floor }));
  }

  /** The lines of a search with the further ones, and apart from those the last if it is too long for a window. */
  private listed(search: BlockSearch, part: Range): [LineList, (Range & { continues: boolean })?] {
    const list = search.select(this.reader, part);
    for (const line of this.task.also) if (line.start >= part.start && line.start < part.end) list.insert(line);
    const last = list.length - 1;
    if (list.endOf(last) <= part.end + this.task.file.geometry.regexLineBytes) return [list];
    const long = { start: list.startOf(last), end: list.endOf(last), continues: list.markOf(last) === CONTINUES };
    list.cutTo(last);
    return [list, long];
  }

  /** Gives what `placeLines` wants as the first number. */
  private number(all: LineList, window: ByteWindow): number {
    if (this.task.among) {
      for (let i = 0; i < all.length; i++) all.mark(i, this.numberAt(window, all.startOf(i)));
      return -1;
    }
    const first = this.numberAt(window, all.startOf(0));
    [this.counted, this.breaks] = [all.startOf(all.length - 1), first + all.length - 1];
    return first;
  }

  private writePlaced(window: ByteWindow, count: number): void {
    const { text, records, task } = this;
    const [matches, before, after] = [registers[0]!, registers[1]!, registers[2]!];
    const last = (count - 1) * RECORD.length;
    const [textStart, recordsStart] = [text.length, records.length];
    const starts: number[] = [];
    for (let at = 0; this.times && at <= last; at += RECORD.length)
      starts.push(task.range.start + recordMemory[at + RECORD.start]!);
    this.writer.write(window, count);
    this.addPassage({
      start: task.range.start + recordMemory[RECORD.start]!,
      end: task.range.start + recordMemory[last + RECORD.end]!,
      line: recordMemory[RECORD.line]!,
      nextLine: recordMemory[last + RECORD.line]! + 1,
      matches,
      before,
      after,
      text: { start: textStart, end: text.length },
      records: { start: recordsStart, end: records.length },
      times: this.times?.at(starts, window),
    });
  }

  /** It joins the last unless context is missing between them. */
  private addPassage(passage: Passage & { text: Range; records: Range }): void {
    const last = this.passages.at(-1);
    if (!last?.text || !last.records || last.times || (last.end < passage.start && last.after + passage.before > 0))
      return void this.passages.push(passage);
    const { end, nextLine, after } = passage;
    Object.assign(last, { end, nextLine, after, matches: last.matches + passage.matches });
    last.text.end = passage.text.end;
    last.records.end = passage.records.end;
  }

  /** Offsets only rise. */
  private numberAt(window: ByteWindow, offset: number): number {
    if (!this.task.numbered) return 0;
    this.breaks += this.codec.breaks.count(window, this.counted - window.startOffset, offset - window.startOffset);
    this.counted = offset;
    return this.breaks;
  }
}
