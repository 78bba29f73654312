import { FathomError } from '#shared/errors';
import { formatSize } from '#shared/quantities';
import { clamp } from '#shared/range';
import { isGzip, refuseArchive } from './archives';
import { ByteQueue } from './byte-queue';

/** Deflate expands a thousandfold at most, which bounds what one slice puts in memory. */
const SLICE_BYTES = 32 * 1024;
/** At a fault Node's zlib drops the buffer that it is filling, so this is the most that a pipe can lose before one. */
const OUTPUT_BYTES = 64 * 1024;
/** The most text that is unpacked in one call on this thread, which takes about a frame. */
const BATCH_BYTES = 8 * 1024 * 1024;
const MEMBER_START = Buffer.from([0x1f, 0x8b, 8]);
const FLAGS = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

/** The same bytes again from an offset, where they come from a file. */
export type Reread = (byteOffset: number) => AsyncIterable<Buffer>;

/** Passes chunks on, unpacked if they are gzip. A damaged gzip gives all that it can before it throws. */
export async function* unpacked(name: string, chunks: AsyncIterable<Buffer>, reread?: Reread): AsyncGenerator<Buffer> {
  const input = new ByteQueue(chunks);
  try {
    const first = await input.peek(1);
    const head = first[0] === 0x1f ? await input.peek(2) : first;
    refuseArchive(name, head);
    if (isGzip(head)) yield* members(name, input, reread);
    else for (let chunk; (chunk = await input.take()).length > 0;) yield chunk;
  } finally {
    await input.close();
  }
}

/**
 * The framing (RFC 1952) is read here, and only the deflate streams go to zlib. Its own gunzip stops in silence at
 * padding, and at a bad checksum or a trailing byte throws away text that it has already unpacked.
 */
async function* members(name: string, input: ByteQueue, reread: Reread | undefined): AsyncGenerator<Buffer> {
  const failure = (what: string): FathomError => new FathomError('io', `The gzip data in ${name} ${what}.`);
  const { crc32 = slowCrc32 } = (await import('node:zlib')) as { crc32?: typeof slowCrc32 };
  let checksumsHold = true;
  try {
    let carefulUntil = 0;
    do {
      const held = await input.peek(1);
      const lastStart = input.offset < carefulUntil ? 0 : held.lastIndexOf(MEMBER_START);
      const sound = lastStart > 0 ? await soundMembers(held.subarray(0, lastStart)) : undefined;
      if (sound) {
        yield sound.text;
        await input.take(sound.length);
        await input.skipWhile((byte) => byte === 0);
        continue;
      }
      if (lastStart > 0) carefulUntil = input.offset + lastStart;

      await skipHeader(input);
      let [crc, size] = [0, 0];
      for await (const text of inflatedUpToFault(input, reread)) {
        [crc, size] = [crc32(text, crc), (size + text.length) % 2 ** 32];
        yield text;
      }
      const trailer = await takeExactly(input, 8);
      checksumsHold &&= trailer.readUInt32LE(0) === crc && trailer.readUInt32LE(4) === size;
      // Tapes and some log shippers pad with zeros.
      await input.skipWhile((byte) => byte === 0);
    } while (isGzip(await input.peek(2)));
  } catch (error) {
    throw error instanceof Damage ? failure(error.message) : error;
  }
  if (!checksumsHold)
    throw failure('is damaged (its checksum is wrong); all of its text is shown, but some may be wrong');
  if ((await input.peek(1)).length > 0) throw failure('is followed by other bytes, which are not shown');
}

class Damage extends Error {
  constructor(
    readonly what: string,
    shown = 'the text before that point is shown',
  ) {
    super(`${what}; ${shown}`);
  }
}

/** Damage inside a deflate stream. */
class Fault extends Damage {}

/** A log that is packed record by record has members by the thousand, so those that are whole go in one call. */
async function soundMembers(bytes: Buffer): Promise<{ text: Buffer; length: number } | undefined> {
  const { gunzipSync } = await import('node:zlib');
  try {
    const done: unknown = gunzipSync(bytes, { info: true, maxOutputLength: BATCH_BYTES });
    const { buffer, engine } = done as { buffer: Buffer; engine: { bytesWritten: number } };
    return { text: buffer, length: engine.bytesWritten };
  } catch {
    // They are damaged or too large, or what looked like the start of a member is inside one.
    return undefined;
  }
}

async function takeExactly(input: ByteQueue, length: number): Promise<Buffer> {
  if ((await input.peek(length)).length < length) throw new Damage('is cut off');
  return input.take(length);
}

async function skipHeader(input: ByteQueue): Promise<void> {
  const [, , method, flags = 0] = await takeExactly(input, 10);
  if (method !== 8 || flags & FLAGS.reserved) throw new Damage('is damaged (its header is not valid)');
  if (flags & FLAGS.extra) await takeExactly(input, (await takeExactly(input, 2)).readUInt16LE());
  for (const text of [FLAGS.name, FLAGS.comment]) {
    if (!(flags & text)) continue;
    await input.skipWhile((byte) => byte !== 0);
    await takeExactly(input, 1);
  }
  if (flags & FLAGS.headerCrc) await takeExactly(input, 2);
}

/** After a fault the stream is unpacked once more, with its last slice a byte at a time, for the text that zlib dropped. */
async function* inflatedUpToFault(input: ByteQueue, reread: Reread | undefined): AsyncGenerator<Buffer> {
  const start = input.offset;
  let given = 0;
  try {
    for await (const text of inflated(input)) {
      given += text.length;
      yield text;
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (!reread)
      throw new Damage(error.what, `the text is shown up to ${formatSize(OUTPUT_BYTES)} or less before that`);
    const again = new ByteQueue(reread(start));
    try {
      for await (const text of inflated(again, input.offset - start)) {
        if (text.length > given) yield text.subarray(Math.max(0, given));
        given -= text.length;
      }
    } finally {
      await again.close();
    }
    throw error;
  }
}

/** The text of one deflate stream. What follows the stream stays in `input`. */
async function* inflated(input: ByteQueue, bytewiseFrom = Infinity): AsyncGenerator<Buffer> {
  const stream = (await import('node:zlib')).createInflateRaw({ chunkSize: OUTPUT_BYTES });
  const output: Buffer[] = [];
  let failure: Error | undefined;
  let wake = (): void => undefined;
  stream.on('data', (chunk: Buffer) => output.push(chunk));
  stream.on('error', (error) => (failure = error));
  stream.on('close', () => wake());
  try {
    for (let fed = 0; fed === stream.bytesWritten;) {
      const slice = (await input.peek(1)).subarray(0, clamp(bytewiseFrom - fed, 1, SLICE_BYTES));
      if (slice.length === 0) throw new Damage('is cut off');
      await new Promise<void>((resolve) => {
        wake = resolve;
        stream.write(slice, () => resolve());
      });
      while (stream.read() !== null);
      if (output.length > 0) yield Buffer.concat(output.splice(0));
      if (failure) throw new Fault(`is damaged (${failure.message})`);
      await input.take(stream.bytesWritten - fed);
      fed += slice.length;
    }
  } finally {
    stream.destroy();
  }
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** For the runtimes before Node 20.15, whose zlib does not offer its own. */
function slowCrc32(bytes: Buffer, before: number): number {
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]!) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}
