import { FathomError } from '#shared/errors';

/** Enough for the tar signature, which comes after the first name. */
export const SIGNATURE_BYTES = 265;

/** Signatures, tested on the first bytes of a file read as Latin-1. */
const ARCHIVES: [name: string, signature: (head: string) => boolean][] = [
  ['zip', (head) => head.startsWith('PK\x03\x04') || head.startsWith('PK\x05\x06')],
  ['bzip2', (head) => /^BZh[1-9](1AY&SY|.rE8P)/.test(head)],
  ['xz', (head) => head.startsWith('\xfd7zXZ\0')],
  ['zstd', (head) => head.startsWith('\x28\xb5\x2f\xfd')],
  ['7z', (head) => head.startsWith('7z\xbc\xaf\x27\x1c')],
  ['RAR', (head) => head.startsWith('Rar!\x1a\x07')],
  ['LZ4', (head) => head.startsWith('\x04\x22\x4d\x18')],
  ['compress (.Z)', (head) => head.startsWith('\x1f\x9d')],
  ['tar', (head) => head.startsWith('ustar\0', 257) || head.startsWith('ustar  \0', 257)],
];

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

export function refuseArchive(name: string, head: Buffer): void {
  const text = head.toString('latin1', 0, SIGNATURE_BYTES);
  const format = ARCHIVES.find(([, signature]) => signature(text))?.[0];
  if (format) {
    throw new FathomError(
      'unsupported',
      `${name} is in ${format} format: unpack it first, or pipe its text to "fathom -".`,
    );
  }
}
