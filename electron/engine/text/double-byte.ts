import { limits } from '#shared/limits';
import type { Charset } from './charset';

/** How long the character at `index` claims to be, going by its first bytes. */
type ClaimedLength = (bytes: Buffer, index: number) => number;

const isDigit = (byte = 0): boolean => byte >= 0x30 && byte <= 0x39;
const twoWhenHigh: ClaimedLength = (bytes, index) => (bytes[index]! > 0x80 ? 2 : 1);

const CLAIMED_LENGTHS: Record<string, ClaimedLength> = {
  shift_jis: (bytes, index) => (bytes[index]! > 0x80 && (bytes[index]! < 0xa0 || bytes[index]! >= 0xe0) ? 2 : 1),
  'euc-jp': (bytes, index) => (bytes[index] === 0x8f ? 3 : twoWhenHigh(bytes, index)),
  'euc-kr': twoWhenHigh,
  gbk: twoWhenHigh,
  gb18030: (bytes, index) => (bytes[index]! > 0x80 && isDigit(bytes[index + 1]) ? 4 : twoWhenHigh(bytes, index)),
  big5: twoWhenHigh,
};

export function isDoubleByte(name: string): boolean {
  return Object.hasOwn(CLAIMED_LENGTHS, name);
}

/** Adds character boundaries to one of the East Asian encodings; gives nothing for any other. */
export function doubleByteCharset(base: Charset): Charset | undefined {
  const claimedLength = CLAIMED_LENGTHS[base.name];
  if (!claimedLength) return undefined;

  /** How many UTF-16 units each two-byte sequence decodes to, plus one; so 1 is a bad sequence and 0 is not yet known. */
  const pairUnits = new Uint8Array(65536);
  const decodedUnits = (bytes: Buffer, index: number, length: number): number => {
    const text = base.decode(bytes.subarray(index, index + length));
    return text.includes('\ufffd') ? 0 : text.length;
  };
  const unitsAt = (bytes: Buffer, index: number, length: number): number => {
    if (length === 1) return 1;
    if (length > 2 || index + 2 > bytes.length) return decodedUnits(bytes, index, length);
    return (pairUnits[bytes.readUInt16BE(index)] ||= decodedUnits(bytes, index, 2) + 1) - 1;
  };
  /** The decoder gives up on a bad sequence after its first byte. */
  const lengthAt = (bytes: Buffer, index: number): number => {
    const length = claimedLength(bytes, index);
    return unitsAt(bytes, index, length) > 0 ? length : 1;
  };
  /** A byte that can only be a whole character or the last byte of one. */
  const endsCharacter = (byte: number): boolean => byte <= 0x80 && !(base.name === 'gb18030' && isDigit(byte));

  return {
    ...base,
    ambiguousBytes: true,
    widths(bytes) {
      let widths = '';
      for (let index = 0, length; index < bytes.length; index += length) {
        length = lengthAt(bytes, index);
        widths += unitsAt(bytes, index, length) === 2 ? `${length}0` : length;
      }
      return /^1*$/.test(widths) ? 1 : widths;
    },
    characterStart(bytes, index, origin) {
      // With no such byte in reach, the text is taken to be in step at an even distance from its start.
      const floor = Math.max(0, origin, index - limits.resyncBytes + ((index - origin) % 2));
      let start = index;
      while (start > floor && !endsCharacter(bytes[start - 1]!)) start--;
      for (let next; start < index && (next = start + lengthAt(bytes, start)) <= index;) start = next;
      return start;
    },
  };
}
