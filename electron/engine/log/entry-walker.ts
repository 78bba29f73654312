import { Entry } from '../formats/entry';
import { quoteEffect } from '../formats/quotes';
import { isIndented, type LogReader } from '../formats/reader';
import type { Stamp } from '#shared/log/timestamp';
import type { Range } from '#shared/range';
import { stripEscapes } from '#shared/text/escapes';
import type { Geometry } from '../scan/geometry';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { LineDecoder } from '../text/line-decoder';
import type { KnownHeader, KnownHeaders } from './known-headers';
import { TOO_NARROW } from './reach';

export interface Line extends Range {
  /** Its text, less any NULs before it and its ending. */
  textStart: number;
  textEnd: number;
  /** As shown, once `textOf` has been asked for it. */
  text?: string;
  /** It is too long to be read whole, and goes on past `end` and past the window. */
  cut: boolean;
  startsEntry?: boolean;
  /** Of the entry that it starts, if that was found on the way. */
  header?: KnownHeader;
}

export interface EntryLines extends Range {
  first: Line;
  last: Line;
  /** For whoever reads it, to do so once. */
  entry?: Entry;
}

const QUOTE = 0x22;
/** Quotes that could each open or close a field. After so many in a row it is no CSV file. */
const MAX_UNSURE_QUOTES = 64;

/**
 * Finds the entries in a window of bytes, as indexes of it. A line belongs to the nearest line at or above it that
 * starts an entry, if that is less than `entryBytes` away, and is else an entry by itself. So every reader agrees,
 * wherever it starts. Where the window does not reach far enough to tell, a method throws one of `TOO_NARROW`.
 */
export class EntryWalker {
  /** The start of the file's last line, if that was met and has no ending yet. */
  openLine?: number;
  private readonly decoder: LineDecoder;
  /** The index of the start of the text, or -1 if that is before the window. */
  private readonly origin: number;
  /** The index of the end of the file, or one past the window if that is further on. */
  private readonly last: number;
  /** The lowest index from which line breaks can be found. */
  private readonly lowest: number;
  private readonly delimiter?: string;
  private recent?: Line;
  // What the last walks up found, so that a long stretch is walked once and not once for each of its lines.
  /** No line that starts after `start` and up to `end` starts an entry. */
  private readonly headless = { start: 0, end: -1 };
  private quoting?: { at: number; inside: boolean; dependsOn: number };
  private timed?: { at: number; stamp?: Stamp; dependsOn: number };

  constructor(
    readonly reader: LogReader,
    readonly codec: Codec,
    private readonly geometry: Geometry,
    readonly window: ByteWindow,
    size: number,
    /** For a log of text in the kernel's memory, in an encoding that writes ASCII as it is. */
    private readonly headers?: KnownHeaders,
  ) {
    const { layout, starts } = reader.format;
    headers?.begin();
    this.decoder = new LineDecoder(codec, window, false);
    // Offsets may be past 32 bits. Indexes are kept small integers, which V8 handles several times faster.
    this.origin = Math.max(-1, codec.origin(window)) | 0;
    this.last = Math.min(size - window.startOffset, window.bytes.length + 1) | 0;
    this.lowest = this.origin >= 0 ? this.origin : codec.breaks.margin;
    if (starts === 'unquoted' && layout.kind === 'delimited') this.delimiter = layout.delimiter;
  }

  /** The start of the line that holds `index`, if that is after `floor`; else -1. */
  lineStart(index: number, floor: number): number {
    const { origin, lowest } = this;
    if (index < origin) return -1;
    const found = this.codec.breaks.previous(this.window, Math.max(floor, lowest), index);
    if (found >= 0) return found;
    if (origin < 0 && lowest > floor) throw TOO_NARROW.before;
    return origin > floor && origin >= 0 ? origin : -1;
  }

  line(start: number): Line {
    if (this.recent?.start === start) return this.recent;
    const { window, codec } = this;
    const reach = window.bytes.length;
    const lineBreak = codec.breaks.next(window, start, reach);
    const cut = lineBreak < 0 && reach < this.last;
    const limit = start + this.geometry.regexLineBytes;
    if (cut && reach <= limit) throw TOO_NARROW.after;
    if (lineBreak < 0 && !cut) this.openLine = start;

    const end =
      lineBreak >= 0
        ? lineBreak
        : cut
          ? codec.charset.characterStart(window.bytes, limit, codec.origin(window))
          : reach;
    const textEnd = lineBreak < 0 ? end : codec.breaks.endingStart(window, start, end);
    // A writer that goes on at its old place in a truncated file leaves NULs before its next line.
    let textStart = start;
    while (textStart < textEnd && window.bytes[textStart] === 0) textStart++;
    if (textStart > start) textStart -= (textStart - start) % codec.charset.unit;
    return (this.recent = {
      start,
      end,
      textStart,
      textEnd,
      cut,
      text: undefined,
      startsEntry: undefined,
      header: undefined,
    });
  }

  textOf(line: Line): string {
    return (line.text ??= this.decoder.text(line.textStart, line.textEnd));
  }

  /** The entry of the line that starts at `start`. */
  entryAt(start: number): EntryLines {
    const own = this.line(start);
    const first = this.startsEntry(own) ? own : this.headAbove(start);
    if (!first) return { start, end: own.end, first: own, last: own, entry: undefined };
    const stop = Math.min(first.start + this.geometry.entryBytes, this.last);
    const { starts, inner } = this.reader.format;
    let last = own;
    while (last.end < stop && !last.cut && (inner || starts !== 'every')) {
      const next = this.line(last.end);
      if (this.startsEntry(next)) break;
      last = next;
    }
    return { start: first.start, end: last.end, first, last, entry: undefined };
  }

  /** The line after this one, if the entry has it. */
  next({ end }: Line, lines: EntryLines): Line | undefined {
    return end >= lines.end ? undefined : end === lines.last.start ? lines.last : this.line(end);
  }

  read({ start, first, last }: EntryLines): Entry {
    const offset = this.window.startOffset + start;
    if (first === last) return new Entry(this.reader, this.textOf(first), offset);
    const { codec } = this;
    const text = stripEscapes(codec.decode(this.window, first.textStart, last.textEnd));
    const ending = codec.format.ending.kind === 'text' ? codec.format.ending.text : '\n';
    return new Entry(
      this.reader,
      ending.endsWith('\n') ? text : text.replaceAll(ending, '\n'.repeat(ending.length)),
      offset,
    );
  }

  /** It names a table's columns, or is a comment among them. */
  isHeader({ first }: EntryLines): boolean {
    return this.reader.format.layout.kind === 'delimited' && this.reader.isHeader(this.textOf(first));
  }

  /** For an entry with no time of its own: that of the nearest one above, less than `entryBytes` away. */
  stampAbove(start: number): Stamp | undefined {
    if (this.delimiter !== undefined) return undefined;
    const floor = start - this.geometry.entryBytes;
    const { timed } = this;
    let found: { stamp?: Stamp; dependsOn: number } = { dependsOn: Infinity };
    for (let at = start; !found.stamp && (at = this.lineStart(at - 1, floor)) >= 0;) {
      const stamp = this.startsEntry(this.line(at)) ? this.read(this.entryAt(at)).stamp : undefined;
      if (stamp) found = { stamp, dependsOn: at };
      else if (at === timed?.at) {
        if (timed.dependsOn > floor) found = timed;
        break;
      }
    }
    this.timed = { ...found, at: start };
    return found.stamp;
  }

  private startsEntry(line: Line): boolean {
    return (line.startsEntry ??=
      this.delimiter === undefined ? this.isMarked(line) : !this.insideQuotes(line.start, this.delimiter));
  }

  private isMarked(line: Line): boolean {
    const { headers, reader } = this;
    const { bytes } = this.window;
    if (headers && (line.header = headers.at(this.window, line.start, line.textEnd))) return true;
    if (headers && line.textEnd > line.start + 1 && isIndented(bytes[line.start], bytes[line.start + 1])) return false;
    const text = this.textOf(line);
    if (!reader.startsEntry(text)) return line.cut && text === '';
    const header = headers?.isFull === false ? reader.headerOf(text) : undefined;
    if (header) headers!.learn(header.text, header.level);
    return true;
  }

  private headAbove(start: number): Line | undefined {
    const { headless } = this;
    const floor = start - this.geometry.entryBytes;
    let head: Line | undefined;
    let at = start;
    for (let above; !head && (above = this.lineStart(at - 1, floor)) >= 0;) {
      const passed = above > headless.start && above <= headless.end;
      if (passed && headless.start <= floor) {
        at = headless.start;
        break;
      }
      const line = this.line((at = passed ? headless.start : above));
      if (this.startsEntry(line)) head = line;
    }
    Object.assign(headless, { start: at, end: start });
    return head;
  }

  private insideQuotes(start: number, delimiter: string): boolean {
    const { window, quoting, lowest } = this;
    const floor = start - this.geometry.entryBytes;
    const known =
      quoting && quoting.at <= start && quoting.at > floor && quoting.dependsOn > floor ? quoting : undefined;
    let [inside, dependsOn] = [false, Infinity];
    for (let at = start, unsure = 0; unsure < MAX_UNSURE_QUOTES;) {
      const quote = window.lastIndexOf(QUOTE, known?.at ?? Math.max(floor, lowest), at);
      if (quote < 0 && known) [inside, dependsOn] = [inside !== known.inside, Math.min(dependsOn, known.dependsOn)];
      else if (quote < 0 && this.origin < 0 && lowest > floor) throw TOO_NARROW.before;
      if (quote < 0 || (at = this.lineStart(quote, floor)) < 0) break;
      const effect = quoteEffect(this.textOf(this.line(at)), delimiter);
      if (effect === 'same') continue;
      dependsOn = at;
      if (effect !== 'outside') inside = !inside;
      if (effect !== 'other') break;
      unsure++;
    }
    this.quoting = { at: start, inside, dependsOn };
    return inside;
  }
}
