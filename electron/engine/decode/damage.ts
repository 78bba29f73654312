import { formatSize } from '#shared/quantities';
import { ByteQueue } from './byte-queue';

/** The same bytes again from an offset, where they come from a file. */
export type Reread = (byteOffset: number) => AsyncIterable<Buffer>;

/** Gives the text of its input, and then throws `Damage` if there is any. A chunk lasts until the next is asked for. */
export type Decoder = (input: ByteQueue, reread?: Reread) => AsyncGenerator<Buffer>;

/** Its message completes "The gzip data in app.log.gz …". */
export class Damage extends Error {
  constructor(
    readonly what: string,
    outcome = 'the text before that point is shown',
  ) {
    super(`${what}; ${outcome}`);
  }
}

/** Damage at which a decoder drops the text of the step that it was taking. */
export class Fault extends Damage {}

export const cutOff = (): Damage => new Damage('is cut off');

export const wrongChecksum = (): Damage =>
  new Damage('is damaged (its checksum is wrong)', 'all of its text is shown, but some may be wrong');

export const otherBytes = (): Damage => new Damage('is followed by other bytes', 'those are not shown');

export function needsMemory(bytes: number): Damage {
  return new Damage(
    `asks for a window of over ${formatSize(bytes)}`,
    'unpack it with its own tool, and pipe the text to "fathom -"',
  );
}

export async function takeExactly(input: ByteQueue, length: number): Promise<Buffer> {
  if ((await input.peek(length)).length < length) throw cutOff();
  return input.take(length);
}

/** How far a stream had been unpacked before the step that met a fault: in its own bytes, and in text. */
export interface Reached {
  input: number;
  text: number;
}

/**
 * After a fault the stream is unpacked once more, and from the last step on a byte at a time, for the text that was dropped.
 * @param stepBytes The most that a step drops, which is lost where the bytes cannot be read again.
 */
export async function* upToFault(
  input: ByteQueue,
  reread: Reread | undefined,
  stepBytes: number,
  unpack: (input: ByteQueue, bytewiseFrom?: Reached) => AsyncGenerator<Buffer>,
): AsyncGenerator<Buffer> {
  const start = input.offset;
  let given = 0;
  try {
    for await (const text of unpack(input)) {
      given += text.length;
      yield text;
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (!reread) throw new Damage(error.what, `the text is shown up to ${formatSize(stepBytes)} or less before that`);
    const again = new ByteQueue(reread(start));
    try {
      for await (const text of unpack(again, { input: input.offset - start, text: given })) {
        if (text.length > given) yield text.subarray(Math.max(0, given));
        given -= text.length;
      }
    } finally {
      await again.close();
    }
    throw error;
  }
}
