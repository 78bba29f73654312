import { createInflateRaw } from 'node:zlib';
import { clamp } from '#shared/range';
import type { ByteQueue } from './byte-queue';
import { Fault, cutOff, upToFault, type Decoder } from './damage';

/** Deflate expands a thousandfold at most, which bounds what one slice puts in memory. */
const SLICE_BYTES = 32 * 1024;
/** Node's zlib needs this thread each time that it has filled such a buffer, and at a fault drops the one that it is filling. */
const OUTPUT_BYTES = { file: 1024 * 1024, pipe: 64 * 1024 };

/** The text of one deflate stream. What follows the stream stays in the input. */
export const inflate: Decoder = (input, reread) => {
  const outputBytes = reread ? OUTPUT_BYTES.file : OUTPUT_BYTES.pipe;
  return upToFault(input, reread, outputBytes, (bytes, from) => inflated(bytes, outputBytes, from?.input));
};

/** zlib works on an I/O thread, so the next slice is begun before the text of the last is given. */
async function* inflated(input: ByteQueue, chunkSize: number, bytewiseFrom = Infinity): AsyncGenerator<Buffer> {
  const stream = createInflateRaw({ chunkSize });
  const output: Buffer[] = [];
  let failure: Error | undefined;
  let wake = (): void => undefined;
  stream.on('data', (chunk: Buffer) => output.push(chunk));
  stream.on('error', (error) => (failure = error));
  stream.on('close', () => wake());
  const write = (bytes: Buffer): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      stream.write(bytes, () => resolve());
    });
  try {
    for (let fed = 0; fed === stream.bytesWritten;) {
      if (input.inHand === 0) yield* output.splice(0);
      const slice = (await input.peek(1)).subarray(0, clamp(bytewiseFrom - fed, 1, SLICE_BYTES));
      if (slice.length === 0) {
        // zlib tells that a stream has ended only by leaving a byte after it.
        await write(Buffer.alloc(1));
        if (failure || stream.bytesWritten > fed) throw cutOff();
        return;
      }
      const earlier = output.splice(0);
      const written = write(slice);
      yield* earlier;
      await written;
      while (stream.read() !== null);
      if (failure) break;
      await input.take(stream.bytesWritten - fed);
      fed += slice.length;
    }
    yield* output;
    if (failure) throw new Fault(`is damaged (${failure.message})`);
  } finally {
    stream.destroy();
  }
}
