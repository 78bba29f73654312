import type { Charset } from './charset';

const LONE_SURROGATE = /\p{Surrogate}/gu;

/** The length of the character at `index`, or of the broken start of one that a decoder replaces with one U+FFFD. */
function utf8Length(bytes: Buffer, index: number): number {
  const lead = bytes[index]!;
  if (lead < 0xc2 || lead > 0xf4) return 1;
  const wanted = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const second = bytes[index + 1] ?? 0;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (second < low || second > high) return 1;
  let length = 2;
  while (length < wanted && ((bytes[index + length] ?? 0) & 0xc0) === 0x80) length++;
  return length;
}

export const utf8Charset: Charset = {
  name: 'utf-8',
  unit: 1,
  ambiguousBytes: false,
  decode: (bytes) => bytes.toString('utf8'),
  encode: (text) => Buffer.from(text, 'utf8'),
  widths(bytes, text) {
    if (bytes.length === text.length) return 1;
    let widths = '';
    for (let index = 0, length; index < bytes.length; index += length) {
      length = utf8Length(bytes, index);
      widths += length === 4 ? '40' : length;
    }
    return widths;
  },
  characterStart(bytes, index, origin) {
    for (let start = index - 1; start >= Math.max(0, origin, index - 3); start--) {
      if (start + utf8Length(bytes, start) > index) return start;
    }
    return index;
  },
};

/** A half-written last unit is one bad character. */
function withRemainder(text: string, bytes: Buffer, unit: number): string {
  return bytes.length % unit === 0 ? text : `${text}\ufffd`;
}

export function utf16Charset(name: string): Charset {
  const little = name.endsWith('le');
  const unitAt = (bytes: Buffer, index: number): number =>
    (bytes[little ? index + 1 : index] ?? 0) * 256 + (bytes[little ? index : index + 1] ?? 0);
  return {
    name,
    unit: 2,
    ambiguousBytes: true,
    decode(bytes) {
      const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
      const text = (little ? whole : Buffer.from(whole).swap16()).toString('utf16le');
      return withRemainder(text.replace(LONE_SURROGATE, '\ufffd'), bytes, 2);
    },
    encode: (text) => (little ? Buffer.from(text, 'utf16le') : Buffer.from(text, 'utf16le').swap16()),
    widths: (bytes, text) => (bytes.length % 2 === 0 ? 2 : `${'2'.repeat(text.length - 1)}1`),
    characterStart(bytes, index, origin) {
      const start = index - ((index - origin) % 2);
      const paired =
        start - 2 >= origin && unitAt(bytes, start) >> 10 === 0x37 && unitAt(bytes, start - 2) >> 10 === 0x36;
      return paired ? start - 2 : start;
    },
  };
}

export function utf32Charset(name: string): Charset {
  const little = name.endsWith('le');
  return {
    name,
    unit: 4,
    ambiguousBytes: true,
    decode(bytes) {
      let text = '';
      for (let index = 0; index + 4 <= bytes.length; index += 4) {
        const code = little ? bytes.readUInt32LE(index) : bytes.readUInt32BE(index);
        text += code > 0x10ffff || code >> 11 === 0x1b ? '\ufffd' : String.fromCodePoint(code);
      }
      return withRemainder(text, bytes, 4);
    },
    encode(text) {
      const bytes = Buffer.alloc(text.length * 4);
      let length = 0;
      for (const character of text) length = bytes.writeUInt32LE(character.codePointAt(0)!, length);
      return little ? bytes.subarray(0, length) : bytes.subarray(0, length).swap32();
    },
    widths(bytes, text) {
      if (bytes.length === text.length * 4) return 4;
      const widths = text.replace(/./gsu, (character) => (character.length === 2 ? '40' : '4'));
      return bytes.length % 4 === 0 ? widths : `${widths.slice(0, -1)}${bytes.length % 4}`;
    },
    characterStart: (_bytes, index, origin) => index - ((index - origin) % 4),
  };
}
