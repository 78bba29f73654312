import type { ByteSource } from '../source/byte-source';
import type { Anchor, Fingerprint } from './documents';

const FINGERPRINT_BYTES = 256;

async function fingerprintOf(source: ByteSource, offset: number, length: number): Promise<Fingerprint> {
  const { createHash } = await import('node:crypto');
  const hash = createHash('sha256').update(await source.read(offset, length));
  return { offset, length, hash: hash.digest('hex').slice(0, 16) };
}

/** Zeros at the end are left out, since they may be space that a writer has yet to fill. */
async function fingerprintAt(source: ByteSource, offset: number): Promise<Fingerprint> {
  const bytes = await source.read(offset, Math.max(0, Math.min(FINGERPRINT_BYTES, source.size - offset)));
  return fingerprintOf(source, offset, bytes.findLastIndex((byte) => byte !== 0) + 1);
}

export async function anchorAt(source: ByteSource, offset: number): Promise<Anchor> {
  return { head: await fingerprintAt(source, 0), here: await fingerprintAt(source, offset) };
}

export async function fingerprintHolds(source: ByteSource, { offset, length, hash }: Fingerprint): Promise<boolean> {
  return offset + length <= source.size && (await fingerprintOf(source, offset, length)).hash === hash;
}
