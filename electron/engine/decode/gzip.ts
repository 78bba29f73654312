import { gunzipSync } from 'node:zlib';
import type { ByteQueue } from './byte-queue';
import { crc32 } from './crc32';
import { Damage, otherBytes, takeExactly, wrongChecksum, type Reread } from './damage';
import { inflate } from './deflate';
import { compressionOf } from './signatures';

/** The most text that is unpacked in one call on this thread, which takes about a frame. */
const BATCH_BYTES = 8 * 1024 * 1024;
const MEMBER_START = Buffer.from([0x1f, 0x8b, 8]);
const FLAGS = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

/**
 * The framing (RFC 1952) is read here, and only the deflate streams go to zlib. Its own gunzip stops in silence at
 * padding, and at a bad checksum or a trailing byte throws away text that it has already unpacked.
 */
export async function* gunzip(input: ByteQueue, reread?: Reread): AsyncGenerator<Buffer> {
  let checksumsHold = true;
  let carefulUntil = 0;
  do {
    const held = await input.peek(1);
    const lastStart = input.offset < carefulUntil ? 0 : held.lastIndexOf(MEMBER_START);
    const sound = lastStart > 0 ? soundMembers(held.subarray(0, lastStart)) : undefined;
    if (sound) {
      yield sound.text;
      await input.take(sound.length);
    } else {
      if (lastStart > 0) carefulUntil = input.offset + lastStart;
      await skipHeader(input);
      let [crc, size] = [0, 0];
      for await (const text of inflate(input, reread)) {
        [crc, size] = [crc32(text, crc), (size + text.length) % 2 ** 32];
        yield text;
      }
      const trailer = await takeExactly(input, 8);
      checksumsHold &&= trailer.readUInt32LE(0) === crc && trailer.readUInt32LE(4) === size;
    }
    // Tapes and some log shippers pad with zeros.
    await input.skipWhile((byte) => byte === 0);
  } while (compressionOf(await input.peek(2)) === 'gzip');
  if (!checksumsHold) throw wrongChecksum();
  if ((await input.peek(1)).length > 0) throw otherBytes();
}

/** A log that is packed record by record has members by the thousand, so those that are whole go in one call. */
function soundMembers(bytes: Buffer): { text: Buffer; length: number } | undefined {
  try {
    const done: unknown = gunzipSync(bytes, { info: true, maxOutputLength: BATCH_BYTES, chunkSize: 256 * 1024 });
    const { buffer, engine } = done as { buffer: Buffer; engine: { bytesWritten: number } };
    return { text: buffer, length: engine.bytesWritten };
  } catch {
    // They are damaged or too large, or what looked like the start of a member is inside one.
    return undefined;
  }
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
