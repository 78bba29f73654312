import { FathomError } from '#shared/errors';
import { ByteQueue } from './byte-queue';
import { crc32 } from './crc32';
import { Damage, wrongChecksum, type Decoder, type Reread } from './damage';
import { compressionOf, mayBecomeSignature, type Compression } from './signatures';

/** How some bytes were packed. It is plain data. */
export interface Packing {
  method: Compression | 'deflate' | 'deflate64' | 'stored';
  /** What a zip's directory says of the text. */
  inZip?: { crc: number; size: number };
}

const DECODERS: Record<Packing['method'], () => Promise<Decoder>> = {
  gzip: async () => (await import('./gzip')).gunzip,
  zstd: async () => (await import('./zstd')).unzstd,
  xz: async () => (await import('./xz')).unxz,
  bzip2: async () => (await import('./bzip2')).bunzip2,
  deflate: async () => (await import('./deflate')).inflate,
  deflate64: async () => (await import('./deflate64')).inflate64,
  stored: () => Promise.resolve((input) => input.rest()),
};

/** Like a `Decoder`. */
export async function* decode({ method, inZip }: Packing, input: ByteQueue, reread?: Reread): AsyncGenerator<Buffer> {
  let [crc, size] = [0, 0];
  for await (const text of (await DECODERS[method]())(input, reread)) {
    if (inZip) [crc, size] = [crc32(text, crc), size + text.length];
    if (text.length > 0) yield text;
  }
  if (inZip && (crc !== inZip.crc || size !== inZip.size)) throw wrongChecksum();
}

/** @param damage The message of a `Damage`. */
export function damageIn(name: string, { method, inZip }: Packing, damage: string): FathomError {
  return new FathomError('io', `The ${inZip ? 'zip' : method} data in ${name} ${damage}.`);
}

/** Passes chunks on, unpacked if they are compressed. Damage gives all that it can before it throws. */
export async function* unpacked(
  name: string,
  chunks: AsyncIterable<Buffer>,
  reread?: Reread,
  onPlain?: () => void,
): AsyncGenerator<Buffer> {
  const input = new ByteQueue(chunks);
  let head = await input.peek(1);
  for (let seen = 0; head.length > seen && mayBecomeSignature(head);) head = await input.peek((seen = head.length) + 1);
  const method = compressionOf(head);
  try {
    if (!method) onPlain?.();
    yield* method ? decode({ method }, input, reread) : input.rest();
  } catch (error) {
    throw method && error instanceof Damage ? damageIn(name, { method }, error.message) : error;
  } finally {
    await input.close();
  }
}
