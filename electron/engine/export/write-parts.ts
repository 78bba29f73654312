import type { Range } from '#shared/range';
import { stripEscapes } from '#shared/text/escapes';
import type { Entry } from '../formats/entry';
import type { Stretch } from '../log/block-entries';
import type { EntryLines, EntryWalker } from '../log/entry-walker';
import { BlockReader } from '../scan/block-reader';
import type { Findings, Task } from '../scan/task';
import { EntrySearch } from '../search/entry-search';
import type { Selector } from '../search/selector';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { asReadable, entryAsJson } from './entry-forms';
import { TextBuffer } from './text-buffer';

export interface WriteOptions {
  form: 'pretty' | 'json';
  numbered: boolean;
  /** It has a test of entries. */
  query: Selector;
  /** It starts and ends with a line. An entry that crosses an edge of it is judged whole, and cut there. */
  range: Range;
}

export interface WriteEntriesTask extends Task, WriteOptions {
  kind: 'writeEntries';
  /** Consecutive parts of the range. An entry belongs to the one in which its first line starts. */
  parts: Range[];
  /** The number of the line that holds the first byte of the first part. */
  firstNumber: number;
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
let last: { key: string; search: EntrySearch } | undefined;

/** A worker's side of `writeEntries`. */
export function writeParts(task: WriteEntriesTask, readSync: ReadSync): WrittenParts {
  const { file, query } = task;
  const codec = new Codec(file.format);
  const key = JSON.stringify([file.source, file.format, file.geometry, query]);
  if (last?.key !== key) last = { key, search: new EntrySearch(codec, file.geometry, query) };
  const { search } = last;
  const { inspect, offsets: misfits } = new Misfits(file.format, file.doubt);
  const reader = new BlockReader(readSync, file.size, inspect);
  const result: WrittenParts = { written: [], misfits };
  let line = task.firstNumber;

  output.take();
  for (const part of task.parts) {
    const kept = output.length;
    const lastWritten = search.visit(reader, part, (stretch) => {
      output.cutTo(kept);
      return writeStretch(task, search, reader, stretch, { offset: part.start, line });
    });
    result.writtenTo = lastWritten?.end ?? result.writtenTo;
    if (lastWritten?.longLine !== undefined)
      result.written.push({ bytes: output.take(), longLine: lastWritten.longLine });
    if (isCounted(task)) {
      const window = reader.read(part.start - codec.breaks.margin, part.end);
      line += codec.breaks.count(window, part.start - window.startOffset, part.end - window.startOffset);
    }
  }
  result.written.push({ bytes: output.take() });
  return { ...result, moved: result.written.map(({ bytes }) => bytes.buffer as ArrayBuffer) };
}

/**
 * Returns the offset at which the last entry that it wrote ends, and that of its long line if it has one.
 * @param known An offset at or before the stretch, and the number of its line.
 */
function writeStretch(
  task: WriteEntriesTask,
  search: EntrySearch,
  reader: BlockReader,
  stretch: Stretch,
  known: { offset: number; line: number },
): { end: number; longLine?: number } | undefined {
  const { walker, firstLine } = stretch;
  const { window, codec } = walker;
  const { startOffset } = window;
  const counts = isCounted(task);
  const floor = Math.max(0, task.range.start - startOffset) | 0;
  let [line, counted] = [known.line, known.offset - startOffset];
  let written: EntryLines | undefined;
  search.forEach(reader, stretch, (lines) => {
    const start = Math.max(lines.start, floor);
    if (start < firstLine) return;
    written = lines;
    if (counts) [line, counted] = [line + codec.breaks.count(window, counted, start), start];
    writeEntry(task, walker, { lines, entry: search.read(reader, walker, lines), start, line });
  });
  return (
    written && {
      end: startOffset + written.end,
      longLine: written.last.cut && task.form !== 'json' ? startOffset + written.last.start : undefined,
    }
  );
}

interface Selected {
  lines: EntryLines;
  entry: Entry;
  /** The index of the first line to write, and its number. */
  start: number;
  line: number;
}

function writeEntry(
  { form, numbered }: WriteOptions,
  walker: EntryWalker,
  { lines, entry, start, line }: Selected,
): void {
  const { window, codec } = walker;
  let text = '';
  for (let at = start, number = line; at < lines.end; number++) {
    const own = at === lines.start ? lines.first : walker.line(at);
    const raw = window.isPlain && own.textStart === at ? walker.textOf(own) : codec.decode(window, at, own.textEnd);
    if (form === 'json') text += at > start ? `\n${raw}` : raw;
    else {
      const readable = asReadable(entry, raw, at === lines.start);
      output.addText((numbered ? `${number}:` : '') + (own.cut ? '' : `${readable ?? raw}\n`));
    }
    at = own.end;
  }
  if (form !== 'json' || entry.reader.isHeader(entry.text)) return;
  output.addText(
    entryAsJson(entry, {
      line,
      offset: window.startOffset + start,
      text: stripEscapes(text),
      truncated: lines.last.cut,
    }),
  );
}
