import type { ByteQueue } from './byte-queue';
import { crc32 } from './crc32';
import { Damage, cutOff, takeExactly } from './damage';

// XZ Embedded refuses a stream whose check is SHA-256. So the framing of such a one is read here, and each of its blocks
// is handed over as the start of a stream that has no check.

const STREAM_EDGE_BYTES = 12;
const SHA256_BYTES = 32;
const SHA256_START = Buffer.from('fd377a585a00000ae1fb0ca1', 'hex');
const UNCHECKED_START = Buffer.from('fd377a585a000000ff12d941', 'hex');

const damaged = (): Damage => new Damage('is damaged');

export interface XzBlock {
  bytes: AsyncGenerator<Buffer>;
  /** The hash of its text, once its bytes have been taken. */
  hash(): Promise<Buffer>;
}

export async function isCheckedBySha256(input: ByteQueue): Promise<boolean> {
  return (await input.peek(STREAM_EDGE_BYTES)).subarray(0, STREAM_EDGE_BYTES).equals(SHA256_START);
}

/** Takes one such stream from the input. */
export async function* blocksOf(input: ByteQueue): AsyncGenerator<XzBlock> {
  const start = input.offset;
  const align = (): Promise<Buffer> => takeExactly(input, -(input.offset - start) & 3);
  await takeExactly(input, STREAM_EDGE_BYTES);
  for (let first; (first = (await input.peek(1))[0]) !== 0;) {
    if (first === undefined) throw cutOff();
    yield {
      bytes: blockBytes(input, 4 * (first + 1)),
      hash: () => align().then(() => takeExactly(input, SHA256_BYTES)),
    };
  }
  await takeIndex(input);
  const footer = await takeExactly(input, STREAM_EDGE_BYTES);
  if (footer.readUInt32LE() !== crc32(footer.subarray(4, 10)) || footer.toString('latin1', 10) !== 'YZ')
    throw damaged();
}

/** A block's header and its chunks of LZMA2, each of which starts with its kind and its sizes. The last is a zero. */
async function* blockBytes(input: ByteQueue, headerBytes: number): AsyncGenerator<Buffer> {
  yield UNCHECKED_START;
  yield takeExactly(input, headerBytes);
  for (let chunk; (chunk = await input.peek(6)).length >= 6;) {
    const kind = chunk[0]!;
    const length =
      kind === 0 ? 1 : kind < 0x80 ? 4 + chunk.readUInt16BE(1) : (kind < 0xc0 ? 6 : 7) + chunk.readUInt16BE(3);
    yield input.take(length);
    if (kind === 0) return;
  }
  await input.take();
}

/** A zero, a count, two sizes for each block, padding and a CRC. */
async function takeIndex(input: ByteQueue): Promise<void> {
  const start = input.offset;
  let crc = 0;
  const takeNumber = async (): Promise<number> => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = await takeExactly(input, 1);
      crc = crc32(byte, crc);
      value += (byte[0]! & 0x7f) * scale;
      if (byte[0]! < 0x80) return value;
    }
  };
  await takeNumber();
  for (let sizes = 2 * (await takeNumber()); sizes > 0; sizes--) await takeNumber();
  while ((input.offset - start) % 4 !== 0) await takeNumber();
  if ((await takeExactly(input, 4)).readUInt32LE() !== crc) throw damaged();
}
