import type { Range } from '#shared/range';
import { nameFor, stripEscapes } from '#shared/text/escapes';
import type { Entry } from '../formats/entry';
import type { Stretch } from '../log/block-entries';
import type { EntryLines, EntryWalker } from '../log/entry-walker';
import { BlockReader } from '../scan/block-reader';
import type { Findings, Task } from '../scan/task';
import { entrySearchesFor } from '../search/entry-scan';
import type { EntrySearch } from '../search/entry-search';
import type { Selector } from '../search/selector';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { runAt, sharesOf, type Run } from '../weave/runs';
import { isWoven } from '../weave/plan';
import { WovenReader } from '../weave/woven-reader';
import { asReadable, entryAsJson, patternNumberOf, type EntryPlace } from './entry-forms';
import { TextBuffer } from './text-buffer';

export interface WriteOptions {
  form: 'pretty' | 'json' | 'label';
  /** For `label`: each entry's first line is written after the number of its pattern. */
  patterns?: string[];
  numbered: boolean;
  /** Each readable line starts with this name, or in a woven text, with that of its part. */
  labelled?: string;
  /** It has a test of entries. */
  query: Selector;
  /** It starts and ends with a line. An entry that crosses an edge of it is judged whole, and cut there. */
  range: Range;
  /** A terminal will show the names before the lines. */
  terminal?: boolean;
}

export interface WriteEntriesTask extends Task, WriteOptions {
  kind: 'writeEntries';
  /** Consecutive parts of the range. An entry belongs to the one in which its first line starts. */
  parts: Range[];
  /** The number of the line that holds the first byte of the first part. */
  firstNumber: number;
  /** Of a woven text's parts. */
  names?: string[];
}

export interface Written {
  /** Lines in UTF-8, with LF. */
  bytes: Uint8Array;
  /** The offset of a line that is too long for a worker. It comes next, and its number is already written. */
  longLine?: number;
}

export interface WrittenParts extends Findings {
  written: Written[];
  /** The end of the last entry that was written, from which to go on if the text changes. */
  writtenTo?: number;
}

export const isCounted = ({ numbered, form }: WriteOptions): boolean => numbered || form === 'json';

const output = new TextBuffer();

/** A worker's side of `writeEntries`. */
export function writeParts(task: WriteEntriesTask, readSync: ReadSync): WrittenParts {
  const { file } = task;
  const { breaks } = new Codec(file.format);
  const { inspect, offsets: misfits } = new Misfits(file.format, file.doubt);
  const reader = new BlockReader(readSync, file.size, inspect);
  const result: WrittenParts = { written: [], misfits };
  let line = task.firstNumber;

  output.take();
  for (const part of task.parts) {
    const lastWritten = (isWoven(file) ? writeWoven : writePlain)(task, reader, part, line);
    result.writtenTo = lastWritten?.end ?? result.writtenTo;
    if (lastWritten?.longLine !== undefined)
      result.written.push({ bytes: output.take(), longLine: lastWritten.longLine });
    if (isCounted(task)) {
      const window = reader.read(part.start - breaks.margin, part.end);
      line += breaks.count(window, part.start - window.startOffset, part.end - window.startOffset);
    }
  }
  result.written.push({ bytes: output.take() });
  return { ...result, moved: result.written.map(({ bytes }) => bytes.buffer as ArrayBuffer) };
}

/** Where the last entry that was written ends, and the offset of its long line if it has one. */
type LastWritten = { end: number; longLine?: number } | undefined;

function writePlain(task: WriteEntriesTask, reader: BlockReader, part: Range, firstNumber: number): LastWritten {
  const search = entrySearchesFor(task.file, task.query)();
  const kept = output.length;
  return search.visit(reader, part, (stretch) => {
    const { window, codec } = stretch.walker;
    let [line, counted] = [firstNumber, part.start - window.startOffset];
    let written: Selected | undefined;
    output.cutTo(kept);
    forEachSelected(search, reader, stretch, task.range.start, (selected) => {
      const { start } = (written = selected);
      if (isCounted(task)) [line, counted] = [line + codec.breaks.count(window, counted, start), start];
      output.addText(formOf(task, selected, { line, offset: window.startOffset + start }));
    });
    return written && endOf(task, written, window.startOffset);
  });
}

/** Each part's entries are read there, and then put in the woven text's order. */
function writeWoven(task: WriteEntriesTask, reader: BlockReader, range: Range, firstNumber: number): LastWritten {
  const woven = WovenReader.behind(reader.readSync);
  const searchOf = entrySearchesFor(task.file, task.query);
  const runs = woven.runsIn(range);
  const { breaks } = new Codec(task.file.format);
  const whole = reader.read(range.start - breaks.margin, range.end);
  const numbers = new Map<Run, number>();
  for (let line = firstNumber, i = 0, run; isCounted(task) && (run = runs[i]); i++) {
    numbers.set(run, line);
    line += breaks.count(whole, run.offset - whole.startOffset, run.offset + run.length - whole.startOffset);
  }

  const entries = sharesOf(runs).flatMap((share) => {
    const [search, own] = [searchOf(share.part), woven.readerOf(share.part)];
    const read = (stretch: Stretch): { offset: number; text: string; last: LastWritten }[] => {
      const { window, codec } = stretch.walker;
      const found: ReturnType<typeof read> = [];
      let counted: { run?: Run; index: number; line: number } = { index: 0, line: 0 };
      forEachSelected(search, own, stretch, range.start === task.range.start ? share.start : 0, (selected) => {
        const { start: index } = selected;
        const run = runAt(share.runs, 'from', window.startOffset + index);
        if (run !== counted.run) counted = { run, index: run.from - window.startOffset, line: numbers.get(run) ?? 0 };
        counted = { run, index, line: counted.line + codec.breaks.count(window, counted.index, index) };
        const shift = window.startOffset + run.offset - run.from;
        const place = { line: counted.line, offset: shift + index, file: task.names?.[share.part] };
        found.push({ offset: place.offset, text: formOf(task, selected, place), last: endOf(task, selected, shift) });
      });
      return found;
    };
    return search.visit(own, share, read) ?? [];
  });
  for (const { text } of entries.sort((a, b) => a.offset - b.offset)) output.addText(text);
  return entries.at(-1)?.last;
}

interface Selected {
  walker: EntryWalker;
  lines: EntryLines;
  entry: Entry;
  /** The index of the first line to write. */
  start: number;
}

/** @param floor An entry that starts before this offset is written from there. */
function forEachSelected(
  search: EntrySearch,
  reader: BlockReader,
  stretch: Stretch,
  floor: number,
  take: (selected: Selected) => void,
): void {
  const { walker, firstLine } = stretch;
  const lowest = Math.max(0, floor - walker.window.startOffset) | 0;
  search.forEach(reader, stretch, (lines) => {
    const start = Math.max(lines.start, lowest);
    if (start >= firstLine) take({ walker, lines, entry: search.read(reader, walker, lines), start });
  });
}

/** @param shift What turns an index into an offset. */
function endOf({ form }: WriteOptions, { lines }: Selected, shift: number): LastWritten {
  return {
    end: shift + lines.end,
    longLine: lines.last.cut && form === 'pretty' ? shift + lines.last.start : undefined,
  };
}

function formOf(
  { form, numbered, labelled, terminal, patterns }: WriteOptions,
  { walker, lines, entry, start }: Selected,
  { line, offset, file }: Pick<EntryPlace, 'line' | 'offset' | 'file'>,
): string {
  const { window, codec } = walker;
  if (form === 'label')
    return entry.reader.isHeader(entry.text)
      ? ''
      : `${patternNumberOf(entry, patterns!)}\t${codec.decode(window, lines.start, lines.first.textEnd)}\n`;
  let text = '';
  for (let at = start, number = line; at < lines.end; number++) {
    const own = at === lines.start ? lines.first : walker.line(at);
    const raw = window.isPlain && own.textStart === at ? walker.textOf(own) : codec.decode(window, at, own.textEnd);
    if (form === 'json') text += at > start ? `\n${raw}` : raw;
    else {
      const label = (labelled ? `${nameFor(file ?? labelled, terminal)}:` : '') + (numbered ? `${number}:` : '');
      text += label + (own.cut ? '' : `${asReadable(entry, raw, at === lines.start) ?? raw}\n`);
    }
    at = own.end;
  }
  if (form !== 'json') return text;
  if (entry.reader.isHeader(entry.text)) return '';
  return entryAsJson(entry, { line, offset, file, text: stripEscapes(text), truncated: lines.last.cut });
}
