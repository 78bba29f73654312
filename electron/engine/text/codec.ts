import { limits } from '#shared/limits';
import { ESC, findEscapes } from '#shared/text/escapes';
import type { TextFormat } from '#shared/text/format';
import { byteAt, type Row } from '#shared/api/row';
import type { ByteWindow } from '../source/byte-window';
import type { Charset } from './charset';
import { charsetOf } from './charsets';
import { lineBreaksOf, type LineBreaks } from './line-breaks';

/** A text format at work: it finds lines in a window of bytes and decodes them. Main thread and workers share it. */
export class Codec {
  readonly charset: Charset;
  readonly breaks: LineBreaks;
  /** The longest that a line ending can be, in bytes. */
  readonly endingBytes: number;
  /** What a window must hold on both sides of an index for any method here. */
  readonly margin: number;
  /** Its lines end in the byte LF, and it is UTF-8 or has a byte for each character. The kernel can read it as it lies. */
  readonly bytewise: boolean;
  private readonly escapeBytes: number;

  constructor(readonly format: TextFormat) {
    const { ending } = format;
    this.charset = charsetOf(format.encoding);
    this.breaks = lineBreaksOf(format, this.charset);
    this.endingBytes =
      ending.kind === 'record' ? 0 : this.charset.encode(ending.kind === 'auto' ? '\r\n' : ending.text)!.length;
    this.bytewise =
      !this.charset.ambiguousBytes && (ending.kind === 'text' ? ending.text === '\n' : ending.kind === 'auto');
    this.escapeBytes = limits.escapeChars * this.charset.unit;
    this.margin = this.breaks.margin + this.endingBytes + this.escapeBytes + limits.resyncBytes;
  }

  /** The index of the start of the text, which is negative for a window further on. */
  origin(window: ByteWindow): number {
    return this.format.dataStart - window.startOffset;
  }

  decode(window: ByteWindow, from: number, to: number): string {
    return this.charset.name === 'utf-8'
      ? window.bytes.toString('utf8', from, to)
      : this.charset.decode(window.bytes.subarray(from, to));
  }

  /** The text of a line ending that is `length` bytes long. */
  endingText(length: number): string {
    const { ending } = this.format;
    return ending.kind === 'text' ? ending.text : length > this.charset.unit ? '\r\n' : '\n';
  }

  /** The text, with what it takes to map its characters back to byte offsets. */
  decodeWithOffsets(window: ByteWindow, from: number, to: number): Pick<Row, 'offset' | 'text' | 'widths'> {
    const text = this.decode(window, from, to);
    return {
      offset: window.startOffset + from,
      text,
      widths: this.charset.widths(window.bytes.subarray(from, to), text),
    };
  }

  /** Whether a line starts at `index`. */
  startsLine(window: ByteWindow, index: number): boolean {
    return index <= this.origin(window) || this.breaks.next(window, index - 1, index) >= 0;
  }

  /** Moves `index` back to where text can be cut without splitting a character or an escape. It moves `reach` at most. */
  cutBefore(window: ByteWindow, index: number, reach = this.escapeBytes): number {
    const { bytes } = window;
    const origin = this.origin(window);
    const cut = this.charset.characterStart(bytes, index, origin);
    const floor = Math.max(0, origin, index - Math.min(reach, this.escapeBytes));
    const escapeByte = window.indexOf(ESC.charCodeAt(0), Math.min(floor, cut), cut);
    if (escapeByte < 0) return cut;

    const start = this.charset.characterStart(bytes, escapeByte, origin);
    const decoded = this.decodeWithOffsets(window, start, Math.min(bytes.length, cut + this.escapeBytes));
    for (const escape of findEscapes(decoded.text)) {
      if (byteAt(decoded, escape.end) - window.startOffset <= cut) continue;
      return Math.min(cut, byteAt(decoded, escape.start) - window.startOffset);
    }
    return cut;
  }
}
