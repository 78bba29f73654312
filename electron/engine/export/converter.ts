import type { Conversion } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { requireEncoding } from '#shared/text/encodings';
import { stripControls, stripEscapes } from '#shared/text/escapes';
import { endingText } from '#shared/text/format';
import type { Chunk } from '../lines/pieces';
import { ByteWindow } from '../source/byte-window';
import type { Charset } from '../text/charset';
import { charsetOf } from '../text/charsets';
import { Codec } from '../text/codec';
import { Replacer } from './replacer';

/** Converted text, with the offset that it came from so that an error can name its line. */
export interface Converted {
  offset: number;
  text: string;
  endsLine: boolean;
}

/** Unwrapped bytes are decoded once this many have piled up. */
const JOINED_BYTES = 64 * 1024;
/** A bad byte travels through the conversions as this plus its value: a lone surrogate, which decoded text never holds. */
const BAD_BYTE = 0xdc00;
const BAD_BYTES = /((?<![\ud800-\udbff])[\udc00-\udcff]+)/;

export function converts({
  encoding,
  lineEnding,
  replacements,
  stripControls,
  stripAnsi,
  unwrap,
}: Conversion): boolean {
  return Boolean(encoding ?? lineEnding ?? (replacements?.length || stripControls || stripAnsi || unwrap));
}

/** Applies conversions in this order: unwrap, strip escapes, strip controls, replace, line ending, encoding. */
export class Converter {
  readonly target: Charset;
  /** Bad bytes that became U+FFFD. They are kept as they are when the encoding stays the same. */
  replacedBadBytes = 0;
  private readonly ending?: string;
  private readonly replacers: Replacer[];
  /** For joined bytes, which have no place in the file. */
  private readonly looseCodec: Codec;
  private joined: Buffer[] = [];
  private joinedBytes = 0;
  private lineBytes = 0;
  private bytesSinceUnwrap = 0;

  constructor(
    private readonly codec: Codec,
    private readonly conversion: Conversion,
  ) {
    const { encoding, lineEnding, replacements = [] } = conversion;
    this.target = encoding ? charsetOf(requireEncoding(encoding).replace(/^utf-(16|32)$/, '$&le')) : codec.charset;
    this.ending = lineEnding === undefined ? undefined : endingText(lineEnding);
    this.looseCodec = new Codec({ ...codec.format, dataStart: 0 });
    this.replacers = replacements.map(([old, replacement]) => {
      if (!old || (codec.endingBytes > 0 && old.includes(codec.endingText(1)))) {
        throw new FathomError('invalid', 'The text to replace cannot be empty or hold a line ending.');
      }
      return new Replacer(old, replacement);
    });
  }

  convert({ window, start, end }: Chunk): Converted[] {
    const { breaks } = this.codec;
    const to = end - window.startOffset;
    const output: Converted[] = [];
    for (let from = start - window.startOffset; from < to;) {
      const lineEnd = breaks.next(window, from, to);
      const textEnd = lineEnd < 0 ? to : breaks.endingStart(window, from, lineEnd);
      const endsLine = !this.isWrapped(textEnd - from, lineEnd < 0 ? undefined : lineEnd - textEnd) && lineEnd >= 0;
      const bytes = this.join(window.bytes.subarray(from, textEnd), endsLine);
      const ending = !endsLine
        ? ''
        : (this.ending ?? (lineEnd > textEnd ? this.codec.endingText(lineEnd - textEnd) : ''));
      output.push({ offset: window.startOffset + from, text: this.transform(bytes, endsLine) + ending, endsLine });
      from = lineEnd < 0 ? to : lineEnd;
    }
    return output;
  }

  /** What is still held back at the end of the input. */
  finish(offset: number): Converted[] {
    return [{ offset, text: this.transform(this.join(Buffer.alloc(0), true), true), endsLine: true }];
  }

  /** Nothing if the target encoding lacks a character. */
  encode(text: string): Buffer | undefined {
    if (!BAD_BYTES.test(text)) return this.target.encode(text);
    const asBytes = (run: string): Buffer =>
      Buffer.from([...run].map((character) => character.charCodeAt(0) - BAD_BYTE));
    const parts = text.split(BAD_BYTES).map((part, i) => (i % 2 === 1 ? asBytes(part) : this.target.encode(part)));
    return parts.every((part) => part !== undefined) ? Buffer.concat(parts) : undefined;
  }

  /** Whether the exporter put this ending here: after a line of exactly N bytes, or N bytes after its last one. */
  private isWrapped(textBytes: number, endingBytes: number | undefined): boolean {
    this.lineBytes += textBytes;
    this.bytesSinceUnwrap += textBytes;
    if (endingBytes === undefined) return false;
    const wrapped = [this.lineBytes, this.bytesSinceUnwrap].includes(this.conversion.unwrap || -1);
    this.lineBytes = 0;
    this.bytesSinceUnwrap = wrapped ? 0 : this.bytesSinceUnwrap + endingBytes;
    return wrapped;
  }

  /** An exporter that counts bytes cuts through characters, so unwrapped lines are joined before they are decoded. */
  private join(bytes: Buffer, endsLine: boolean): Buffer {
    if (!this.conversion.unwrap) return bytes;
    this.joined.push(bytes);
    this.joinedBytes += bytes.length;
    if (!endsLine && this.joinedBytes < JOINED_BYTES) return Buffer.alloc(0);
    const all = Buffer.concat(this.joined);
    const cut = endsLine
      ? all.length
      : this.looseCodec.cutBefore(new ByteWindow(all, 0), all.length - this.looseCodec.margin);
    this.joined = [all.subarray(cut)];
    this.joinedBytes = all.length - cut;
    return all.subarray(0, cut);
  }

  private transform(bytes: Buffer, endsLine: boolean): string {
    let text = this.decode(bytes);
    if (this.conversion.stripAnsi) text = stripEscapes(text);
    if (this.conversion.stripControls) text = stripControls(text);
    for (const replacer of this.replacers) text = replacer.push(text, endsLine);
    return text;
  }

  private decode(bytes: Buffer): string {
    const { charset } = this.codec;
    const text = charset.decode(bytes);
    if (!text.includes('\ufffd')) return text;
    const widths = charset.widths(bytes, text);
    const genuine = charset.encode('\ufffd');
    let index = 0;
    return text.replace(/[^]/g, (unit, i: number) => {
      const own = bytes.subarray(index, (index += typeof widths === 'number' ? widths : Number(widths[i])));
      if (unit !== '\ufffd' || genuine?.equals(own)) return unit;
      if (charset === this.target) return String.fromCharCode(...[...own].map((byte) => BAD_BYTE + byte));
      this.replacedBadBytes += own.length;
      return unit;
    });
  }
}
