import type { Range } from '#shared/range';
import { Shelf } from '../export/shelf';
import { valueIn } from '../formats/column';
import type { EntryLines } from '../log/entry-walker';
import { BlockReader } from '../scan/block-reader';
import type { Findings, Task } from '../scan/task';
import { EntryScan, partsIn } from '../search/entry-scan';
import { searchFor } from '../search/run-search-task';
import type { Selector } from '../search/selector';
import type { ByteWindow } from '../source/byte-window';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { LineKeys } from './line-keys';
import { viewOf, type Ordering } from './records';
import { RunBuilder } from './run-builder';
import { KeyMaker, type KeyRule } from './sort-keys';

/** What becomes a record: each entry with its text, or each line with its place. */
export type Content = { entries: KeyRule[]; whole: Range } | { lines: { decodes: boolean } };

export interface MakeRunTask extends Task {
  kind: 'makeRun';
  query: Selector;
  range: Range;
  content: Content;
  ordering: Ordering;
  /** It stops short of the range's end when it has this much. */
  runBytes: number;
  spare?: SharedArrayBuffer;
}

export interface MadeRun extends Findings {
  memory: SharedArrayBuffer;
  length: number;
  /** How far it got. */
  end: number;
  longest: number;
  /** Some entry had a value to be sorted by. */
  hasValues: boolean;
}

/** Its memory serves one task after another. */
let builder: RunBuilder | undefined;

/** A worker's side of `makeRuns`. */
export function makeRun(task: MakeRunTask, readSync: ReadSync): MadeRun {
  const { file, content, range } = task;
  const records = (builder ??= new RunBuilder());
  const adder =
    'entries' in content
      ? new EntryRecords(task, content, records, readSync)
      : new LineRecords(task, content.lines.decodes, records, readSync);
  let end = range.start;
  records.clear();
  for (const part of partsIn(file, range)) {
    if (records.bytes >= task.runBytes) break;
    adder.add(part);
    ({ end } = part);
  }
  const [shelf, { longest }] = [new Shelf(task.spare), records];
  const { length } = records.take(task.ordering, shelf, () => readSync(shelf.bytes, 0, 0, 0));
  return {
    memory: shelf.bytes.buffer as SharedArrayBuffer,
    length,
    end,
    longest,
    hasValues: adder.hasValues,
    misfits: adder.misfits.offsets,
  };
}

class EntryRecords {
  hasValues = false;
  readonly misfits: Misfits;
  private readonly scan: EntryScan;
  private readonly keys: KeyMaker;
  private window?: ByteWindow;
  private view!: DataView;

  constructor(
    { file, query, ordering }: MakeRunTask,
    private readonly content: Extract<Content, { entries: unknown }>,
    private readonly records: RunBuilder,
    readSync: ReadSync,
  ) {
    this.scan = new EntryScan(file, query, readSync);
    this.misfits = this.scan.misfits;
    this.keys = new KeyMaker(ordering.reverse ?? false);
  }

  add(part: Range): void {
    this.scan.forEach(part, (lines, start) => this.addEntry(lines, start), part.start === this.content.whole.start);
  }

  private addEntry(lines: EntryLines, start: number): void {
    const { scan, records, content } = this;
    const { window } = scan.walker;
    const offset = scan.offsetOf(start);
    const end = Math.min(lines.end, start + content.whole.end - offset) | 0;
    const { last } = lines;
    const textEnd = Math.min(last.textEnd, end);
    const key = this.keyOf(lines, content.entries[scan.part]!);
    if (window !== this.window) [this.window, this.view] = [window, viewOf(window.bytes)];
    // The end of a line that is too long for the window is found when it is written.
    if (last.cut && end === lines.end)
      records.addPlace(key ?? window.bytes.subarray(start, textEnd), offset, offset + last.start - start);
    else if (key) records.addKeyed(key, this.view, start, end, offset);
    else records.addText(this.view, start, end, textEnd - start, offset);
  }

  /** Nothing where that is the entry's text. */
  private keyOf(lines: EntryLines, rule: KeyRule): Buffer | undefined {
    if (rule.kind === 'line') return undefined;
    const { scan, keys } = this;
    const entry = scan.read(lines);
    if (rule.kind === 'time') return keys.ofTime(entry.stamp ?? scan.walker.stampAbove(lines.start), rule);
    const value = valueIn(entry, rule.column);
    this.hasValues ||= value !== undefined;
    return keys.ofValue(value, rule);
  }
}

class LineRecords {
  readonly hasValues = true;
  readonly misfits: Misfits;
  private readonly reader: BlockReader;
  private readonly codec: Codec;
  private readonly keys: LineKeys;

  constructor(
    private readonly task: MakeRunTask,
    decodes: boolean,
    private readonly records: RunBuilder,
    readSync: ReadSync,
  ) {
    const { format, doubt, size } = task.file;
    this.misfits = new Misfits(format, doubt);
    this.reader = new BlockReader(readSync, size, this.misfits.inspect);
    this.codec = new Codec(format);
    this.keys = new LineKeys(this.codec, decodes);
  }

  add(part: Range): void {
    const { task, reader } = this;
    const list = searchFor(task.file, task.query).select(reader, part);
    if (list.length === 0) return;
    // Only the last line can be too long for a window.
    const end = Math.min(list.endOf(list.length - 1), part.end + task.file.geometry.regexLineBytes);
    const window = reader.cover(part.start - this.codec.breaks.margin, end);
    for (let i = 0; i < list.length; i++) {
      const line = { start: list.startOf(i), end: list.endOf(i) };
      this.records.addPlace(this.keys.of(reader, window, line), line.start, line.end);
    }
  }
}
