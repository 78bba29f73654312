import type * as Iconv from 'iconv-lite';
import type { Charset } from './charset';
import { doubleByteCharset } from './double-byte';
import { utf16Charset, utf32Charset, utf8Charset } from './unicode';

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
