import { FathomError } from '#shared/errors';
import { isGzip, refuseArchive } from './archives';
import { systemCode } from './io-error';

/** Deflate expands a thousandfold at most, which bounds what one slice puts in memory. */
const SLICE_BYTES = 32 * 1024;

/** Passes chunks on, unpacked if they are gzip. A damaged gzip gives all that it can before it throws. */
export async function* unpacked(name: string, input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let inflater: Inflater | undefined;
  try {
    for await (let chunk of input) {
      if (head) {
        chunk = head = Buffer.concat([head, chunk]);
        if (head.length === 1 && head[0] === 0x1f) continue;
        refuseArchive(name, head);
        if (isGzip(head)) inflater = await createInflater(name);
        head = undefined;
      }
      if (!inflater) yield chunk;
      else for (let i = 0; i < chunk.length; i += SLICE_BYTES) yield* inflater.feed(chunk.subarray(i, i + SLICE_BYTES));
    }
    if (head?.length) yield head;
    if (inflater) yield* inflater.feed(undefined);
  } finally {
    inflater?.close();
  }
}

interface Inflater {
  /** No slice means the end of the input. */
  feed(slice: Buffer | undefined): AsyncGenerator<Buffer>;
  close(): void;
}

/** Drives zlib by hand, because a pipeline throws away the text that it still holds when the input turns out cut off. */
async function createInflater(name: string): Promise<Inflater> {
  const stream = (await import('node:zlib')).createGunzip({ chunkSize: 256 * 1024 });
  const output: Buffer[] = [];
  let failure: Error | undefined;
  let wake = (): void => undefined;
  stream.on('data', (chunk: Buffer) => output.push(chunk));
  stream.on('error', (error) => (failure = error));
  stream.on('close', () => wake());
  return {
    async *feed(slice) {
      if (!stream.closed) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          if (slice) stream.write(slice, () => resolve());
          else stream.end();
        });
      }
      yield* output.splice(0);
      if (!failure) return;
      const cause = systemCode(failure) === 'Z_BUF_ERROR' ? 'is cut off' : `is damaged (${failure.message})`;
      throw new FathomError('io', `The gzip data in ${name} ${cause}; the text before that point is shown.`);
    },
    close: () => void stream.destroy(),
  };
}
