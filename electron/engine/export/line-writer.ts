import { isAscii, isUtf8 } from 'node:buffer';
import type { Range } from '#shared/range';
import { findEscapes, lineForTerminal, rangeWithEscapes, safeForTerminal, stripEscapes } from '#shared/text/escapes';
import { AS_CONTEXT, AS_FURTHER, OUTPUT, RECORDS, RECORD_BYTES } from '../kernel/layout';
import { addressOf, kernel, memory, recordMemory } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { ShownText } from '../text/shown-text';
import { RECORD, type LineStyle } from './excerpt';
import { coloured } from './labels';
import type { Shelf } from './shelf';

export interface WriterOptions {
  style: LineStyle;
  text: Shelf;
  records?: Shelf;
  baseOffset: number;
  matchesIn(text: string): Range[];
}

/** Writes the text and the records of lines, on a worker. */
export class LineWriter {
  private readonly inKernel: boolean;

  constructor(
    private readonly codec: Codec,
    private readonly options: WriterOptions,
  ) {
    const { form, terminal, onlyMatches, coloursMatches } = options.style;
    this.inKernel =
      form === 'exact' || (form === 'lines' && codec.bytewise && !terminal && !onlyMatches && !coloursMatches);
  }

  /** Writes the lines whose records are in the kernel. */
  write(window: ByteWindow, count: number): void {
    const { style, text, records, baseOffset } = this.options;
    const shift = baseOffset - window.startOffset;
    if (style.form !== 'none' && !(this.inKernel && this.gather(window, count, shift))) {
      for (let at = 0; at < count * RECORD.length; at += RECORD.length) {
        const line = { start: shift + recordMemory[at + RECORD.start]!, end: shift + recordMemory[at + RECORD.end]! };
        const isContext = recordMemory[at + RECORD.role] === AS_CONTEXT;
        if (style.onlyMatches) this.writeMatches(window, line, at, isContext);
        else recordMemory[at + RECORD.textEnd] = text.addText(this.textOf(window, line, isContext));
      }
    }
    if (!style.onlyMatches) records?.add(memory.subarray(RECORDS, RECORDS + count * RECORD_BYTES));
  }

  /** Gives false, and writes nothing, if the bytes turn out to need decoding. */
  private gather(window: ByteWindow, count: number, shift: number): boolean {
    const { format, charset } = this.codec;
    const { style, text } = this.options;
    const asLines = style.form === 'lines';
    const end = kernel.gatherLines(count, window.address + shift, asLines, format.ending.kind === 'auto', text.length);
    const written = memory.subarray(OUTPUT, end);
    const fits = !asLines || window.isKnownPlain || (charset.name === 'utf-8' ? isUtf8 : isAscii)(written);
    if (fits) text.add(written);
    return fits;
  }

  private textOf(window: ByteWindow, { start, end }: Range, isContext: boolean): string {
    const { codec } = this;
    const { form, terminal, coloursMatches, rawEscapes } = this.options.style;
    const textEnd = this.textEnd(window, start, end);
    const text = codec.decode(window, start, textEnd);
    if (form === 'shown')
      return (rawEscapes ? text : stripEscapes(text)) + (textEnd < end ? codec.endingText(end - textEnd) : '');
    if (!coloursMatches || isContext) return `${terminal ? lineForTerminal(text) : text}\n`;

    const safe = terminal ? safeForTerminal : (part: string) => part;
    const escapes = findEscapes(text);
    let [line, reached] = ['', 0];
    for (const match of this.options.matchesIn(stripEscapes(text))) {
      const { start: from, end: to } = rangeWithEscapes(match, escapes);
      line += safe(text.slice(reached, from)) + coloured('match', safe(text.slice(from, (reached = to))));
    }
    return `${line}${terminal ? lineForTerminal(text.slice(reached)) : text.slice(reached)}\n`;
  }

  /** A line with nothing to write still has a record, since it counts and joins its neighbours. */
  private writeMatches(window: ByteWindow, { start, end }: Range, at: number, isContext: boolean): void {
    const { style, text, records, baseOffset } = this.options;
    const textEnd = this.textEnd(window, start, end);
    const placed = style.placesMatches ? new ShownText(this.codec, window, { start, end: textEnd }, false) : undefined;
    const shown = placed?.text ?? stripEscapes(this.codec.decode(window, start, textEnd));
    const matches = isContext ? [] : this.options.matchesIn(shown);
    const lines = matches.map((match) => `${matchAsWritten(shown.slice(match.start, match.end), style)}\n`);
    if (!records) return void text.addText(lines.join(''));
    if (lines.length === 0) this.addRecord(at);
    for (const [i, line] of lines.entries()) {
      text.addText(line);
      if (placed) recordMemory[at + RECORD.offset] = placed.startOf(matches[i]!.start) - baseOffset;
      this.addRecord(at);
      recordMemory[at + RECORD.role] = AS_FURTHER;
    }
  }

  private addRecord(at: number): void {
    const { text, records } = this.options;
    recordMemory[at + RECORD.textEnd] = text.length;
    records?.add(memory.subarray(RECORDS + 4 * at, RECORDS + 4 * at + RECORD_BYTES));
  }

  private textEnd(window: ByteWindow, start: number, end: number): number {
    const { breaks } = this.codec;
    return breaks.next(window, end - 1, end) < 0 ? end : breaks.endingStart(window, start, end);
  }
}

/** Turns each CRLF of a chunk into LF, in place. */
export function withoutCrs(bytes: Buffer): Buffer {
  if (!bytes.includes(0x0d)) return bytes;
  const start = addressOf(bytes, 0, bytes.length);
  return bytes.subarray(0, memory.copy(bytes, 0, OUTPUT, kernel.copyWithoutCr(start, start + bytes.length, OUTPUT)));
}

/** A match, or a piece of one, that stands by itself. */
export function matchAsWritten(match: string, { terminal, coloursMatches }: LineStyle): string {
  const text = terminal ? safeForTerminal(match) : match;
  return coloursMatches ? coloured('match', text) : text;
}
