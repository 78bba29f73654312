import { FathomError } from '#shared/errors';

/** Enough for the tar signature, which comes after the first name. */
export const SIGNATURE_BYTES = 265;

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
  LZMA: ['\x5d\0\0\x80\0\xff'],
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

export function archiveKindOf(head: Buffer): ArchiveKind | undefined {
  const text = textOf(head);
  if (text.startsWith('ustar\0', 257) || text.startsWith('ustar  \0', 257)) return 'tar';
  return text.startsWith('PK\x03\x04') || text.startsWith('PK\x05\x06') ? 'zip' : undefined;
}

export function refuseUnreadFormat(name: string, head: Buffer): void {
  const format = formatIn(REFUSED, head);
  if (!format) return;
  const advice = 'unpack it first, or pipe its text to "fathom -"';
  throw new FathomError('unsupported', `${name} is in ${format} format: ${advice}.`);
}
