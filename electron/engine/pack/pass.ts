import type { Failure } from '#shared/errors';
import { ByteQueue } from '../decode/byte-queue';
import { decode, type Packing } from '../decode/decode';
import type { SourceDescription } from '../source/source-reader';

/** What the thread of a first pass is to do. */
export interface PassJob {
  name: string;
  source: SourceDescription;
  size: number;
  packing: Packing;
  /** The file that the blocks go to, its folder, and the free space at which to stop. */
  fd: number;
  folder: string;
  reserveBytes: number;
  background?: boolean;
}

/** What it sends as it goes. The blocks are in the file by then. */
export interface PassReport {
  rows: Uint8Array;
  textBytes: number;
  progress: number;
  /** With the message of a `Damage`, which lies in the bytes; or with a failure, which may not come again. */
  end?: { damage?: string; failure?: Failure };
}

const READ_BYTES = 256 * 1024;

export interface Decoding {
  text: AsyncGenerator<Buffer>;
  progress: () => number;
}

/** Unpacks the first `size` bytes of something that can be read at any offset. */
export function decodeFrom(
  read: (byteOffset: number, into: Buffer) => Promise<Buffer> | Buffer,
  size: number,
  packing: Packing,
): Decoding {
  async function* chunksFrom(start: number): AsyncGenerator<Buffer> {
    for (let at = start; at < size; at += READ_BYTES)
      yield read(at, Buffer.allocUnsafe(Math.min(READ_BYTES, size - at)));
  }
  const input = new ByteQueue(chunksFrom(0));
  return { text: decode(packing, input, chunksFrom), progress: () => input.offset / (size || 1) };
}
