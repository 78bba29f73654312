import type * as Iconv from 'iconv-lite';
import { doubleByteCharset } from './double-byte';
import { utf16Charset, utf32Charset, utf8Charset } from './unicode';

/** An encoding, with what it takes to start reading in the middle of a file. */
export interface Charset {
  readonly name: string;
  /** The size of a code unit. Characters start at multiples of it, counted from the start of the text. */
  readonly unit: number;
  /** The bytes of one character can also appear inside another, or across two. */
  readonly ambiguousBytes: boolean;
  /** Each bad byte, or broken sequence, becomes U+FFFD. */
  decode(bytes: Buffer): string;
  /** Nothing if the encoding lacks one of the characters. */
  encode(text: string): Buffer | undefined;
  /** The `widths` of a row that holds `bytes`, which decode to `text`. */
  widths(bytes: Buffer, text: string): number | string;
  /** The index of the character that holds `index`. The text starts at index `origin`, which may be negative. */
  characterStart(bytes: Buffer, index: number, origin: number): number;
}

/** No byte, as past the end of a buffer, is no letter. */
export function isAsciiLetter(byte = 0): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

const charsets = new Map<string, Charset>();

/** @param name One of `ENCODINGS`. */
export function charsetOf(name: string): Charset {
  if (!charsets.has(name)) charsets.set(name, createCharset(name));
  return charsets.get(name)!;
}

function createCharset(name: string): Charset {
  if (name === 'utf-8') return utf8Charset;
  if (name.startsWith('utf-16')) return utf16Charset(name);
  if (name.startsWith('utf-32')) return utf32Charset(name);
  const singleByte = singleByteCharset(name);
  return doubleByteCharset(singleByte) ?? singleByte;
}

function singleByteCharset(name: string): Charset {
  // Loaded here, not at the top: its tables take longer to load than a search of a gigabyte of UTF-8.
  const iconv = require('iconv-lite') as typeof Iconv;
  const decode = (bytes: Buffer): string => iconv.decode(bytes, name, { stripBOM: false });
  return {
    name,
    unit: 1,
    ambiguousBytes: false,
    decode,
    encode(text) {
      const bytes = iconv.encode(text, name);
      return !text.includes('\ufffd') && decode(bytes) === text ? bytes : undefined;
    },
    widths: () => 1,
    characterStart: (_bytes, index) => index,
  };
}
