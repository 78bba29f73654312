import { FathomError } from '#shared/errors';
import type { Range } from '#shared/range';

/** Enough for the header of a tar. */
export const SIGNATURE_BYTES = 512;

export type Compression = 'gzip' | 'zstd' | 'xz' | 'bzip2';
export type ArchiveKind = 'zip' | 'tar';

/** First bytes, as Latin-1. A zstd file may start with a frame that is to be skipped, as those of `pzstd` do. */
const COMPRESSIONS: Record<Compression, string[]> = {
  gzip: ['\x1f\x8b'],
  zstd: ['\x28\xb5\x2f\xfd', ...[...'PQRSTUVWXYZ[\\]^_'].map((first) => `${first}\x2a\x4d\x18`)],
  xz: ['\xfd7zXZ\0'],
  bzip2: [...'123456789'].flatMap((level) => [`BZh${level}1AY&SY`, `BZh${level}\x17rE8P\x90`]),
};

const REFUSED: Record<string, string[]> = {
  '7z': ['7z\xbc\xaf\x27\x1c'],
  RAR: ['Rar!\x1a\x07'],
  LZ4: ['\x04\x22\x4d\x18', '\x02\x21\x4c\x18'],
  lzip: ['LZIP\x01'],
  lzop: ['\x89LZO\0'],
  // Its usual settings, and a window from 64 KB to 128 MB.
  LZMA: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048].map(
    (size) => `]\0\0${String.fromCharCode(size & 255, size >> 8)}`,
  ),
  'compress (.Z)': ['\x1f\x9d'],
};

const textOf = (head: Buffer): string => head.toString('latin1', 0, SIGNATURE_BYTES);

function formatIn<Name extends string>(table: Record<Name, string[]>, head: Buffer): Name | undefined {
  const text = textOf(head);
  return (Object.keys(table) as Name[]).find((name) => table[name].some((start) => text.startsWith(start)));
}

export const compressionOf = (head: Buffer): Compression | undefined => formatIn(COMPRESSIONS, head);

/** More bytes could still make these a signature. */
export function mayBecomeSignature(head: Buffer): boolean {
  const text = textOf(head);
  return Object.values(COMPRESSIONS).some((starts) => starts.some((start) => start !== text && start.startsWith(text)));
}

/** The oldest kind has no signature, but each has the sum of its bytes, in which that field counts as spaces. */
export function isTarHeader(record: Buffer): boolean {
  const sum = /^ *([0-7]{6,7})[ \0]*$/.exec(record.toString('latin1', 148, 156))?.[1];
  if (sum === undefined || record.length < SIGNATURE_BYTES || !record.includes(0)) return false;
  const add = (total: number, byte: number, i: number): number => total + (i >= 148 && i < 156 ? 32 : byte);
  return record.subarray(0, SIGNATURE_BYTES).reduce(add, 0) === parseInt(sum, 8);
}

/** An entry, the end of an empty one, and the two marks before a zip that is split or might have been. */
const ZIP_STARTS = ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08PK', 'PK00PK\x03\x04'];

export function archiveKindOf(head: Buffer): ArchiveKind | undefined {
  const text = textOf(head);
  if (text.startsWith('ustar\0', 257) || text.startsWith('ustar  \0', 257) || isTarHeader(head)) return 'tar';
  return ZIP_STARTS.some((start) => text.startsWith(start)) ? 'zip' : undefined;
}

/** The last record of a zip is this long without its comment, and starts within so many bytes of the end. */
export const ZIP_END = { bytes: 22, within: 128 * 1024 };

/** Where the last record of a zip lies, with its comment, if some last bytes hold one. */
export function lastZipRecord(tail: Buffer): Range | undefined {
  const last = tail.length < ZIP_END.bytes ? -1 : tail.lastIndexOf('PK\x05\x06', -ZIP_END.bytes, 'latin1');
  return last < 0
    ? undefined
    : { start: last, end: last + ZIP_END.bytes + tail.readUInt16LE(last + ZIP_END.bytes - 2) };
}

export function refuseUnreadFormat(name: string, head: Buffer): void {
  const format = formatIn(REFUSED, head);
  if (!format) return;
  const advice = 'unpack it first, or pipe its text to "fathom -"';
  throw new FathomError('unsupported', `${name} is in ${format} format: ${advice}.`);
}
