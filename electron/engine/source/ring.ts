import { readSync } from 'node:fs';
import { copyBytes } from '../base/copy-bytes';

/** The last bytes of a stream in shared memory, and in a file those before them that are still wanted. */
export interface RingDescription {
  kind: 'ring';
  /** It tells one stream from another. */
  serial: number;
  /** The byte at an offset lies at that offset modulo the length. */
  memory: SharedArrayBuffer;
  /** The first offset that the memory has. */
  start: number;
  /** The file has the bytes from its own `start` up to those in memory. */
  overflow?: { fd: number; start: number };
}

/** Like `fs.readSync`. What has been let go reads as spaces: only a margin, or a block that is counted ahead, has any. */
export function readRing(
  { memory, start, overflow }: RingDescription,
  buffer: Buffer,
  index: number,
  length: number,
  byteOffset: number,
): number {
  if (byteOffset >= start) {
    const at = byteOffset % memory.byteLength;
    const count = Math.min(length, memory.byteLength - at);
    copyBytes(new Uint8Array(memory, at, count), buffer, index);
    return count;
  }
  if (overflow && byteOffset >= overflow.start)
    return readSync(overflow.fd, buffer, index, Math.min(length, start - byteOffset), byteOffset - overflow.start);
  const count = Math.min(length, (overflow?.start ?? start) - byteOffset);
  buffer.fill(' ', index, index + count);
  return count;
}
