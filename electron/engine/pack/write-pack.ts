import { statfsSync, writeSync } from 'node:fs';
import { compress, isLoaded } from '@foxglove/wasm-zstd';
import { FathomError, toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import { now } from '../base/clock';
import { crc32 } from '../decode/crc32';
import { Damage } from '../decode/damage';
import { kernel, textMemory } from '../kernel/kernel';
import { fileShrank, ioError } from '../source/io-error';
import { BREAKS, PACK_BLOCK_BYTES, ROW } from '../source/pack-blocks';
import { openReader } from '../source/source-reader';
import { SPACE_CHECK_BYTES, diskNearlyFull } from '../source/spool-file';
import { decodeFrom, type PassJob, type PassReport } from './pass';

/** zstd's fastest level that still codes single bytes. Without that, a log takes 40% more room and hardly less time. */
const LEVEL = 1;
const REPORT_MS = 40;
const LF = 0x0a;

/** Gathers text in the kernel, and counts and packs each block of it. */
class PackWriter {
  textBytes = 0;
  private readonly block = textMemory.subarray(0, PACK_BLOCK_BYTES);
  private filled = 0;
  private packedBytes = 0;
  private checkedUpTo = SPACE_CHECK_BYTES;
  private readonly rows: Buffer[] = [];

  constructor(private readonly job: PassJob) {}

  add(text: Buffer): void {
    for (let done = 0; done < text.length;) {
      const count = text.copy(this.block, this.filled, done);
      done += count;
      if ((this.filled += count) === PACK_BLOCK_BYTES) this.flush();
    }
  }

  flush(): void {
    const { name, fd, folder, reserveBytes } = this.job;
    const text = this.block.subarray(0, this.filled);
    if (text.length === 0) return;
    if (this.textBytes >= limits.unpackedBytes)
      throw new FathomError('too-large', `Stopped unpacking ${name} at the limit of ${formatSize(this.textBytes)}.`);
    const packed = compress(text, LEVEL);
    if (this.packedBytes + packed.length > this.checkedUpTo) {
      const { bavail, bsize } = statfsSync(folder);
      if (bavail * bsize < reserveBytes) throw diskNearlyFull(name, this.textBytes);
      this.checkedUpTo += SPACE_CHECK_BYTES;
    }
    for (let done = 0; done < packed.length;) done += writeSync(fd, packed, done);

    const row = Buffer.alloc(ROW.length);
    row.writeDoubleLE((this.packedBytes += packed.length), ROW.end);
    row.writeUInt32LE(crc32(packed), ROW.crc);
    row.writeUInt32LE(breaksIn(text.byteOffset, text.byteOffset + text.length), ROW.breaks);
    this.rows.push(row);
    this.textBytes += text.length;
    this.filled = 0;
  }

  takeRows(): Uint8Array {
    return new Uint8Array(Buffer.concat(this.rows.splice(0)));
  }
}

function breaksIn(start: number, end: number): number {
  const plain = kernel.countIfPlain(start, end, LF);
  if (plain >= 0) return plain | BREAKS.plain;
  return kernel.isAllZero(start, end) ? BREAKS.allNul : kernel.countUnits(start, end, 1, LF);
}

/** A first pass, on its own thread. */
export async function writePack(job: PassJob, send: (report: PassReport) => void): Promise<void> {
  const reader = openReader(job.source);
  const read = (byteOffset: number, into: Buffer): Buffer => {
    for (let done = 0, count; done < into.length; done += count)
      if ((count = reader.read(into, done, into.length - done, byteOffset + done)) === 0) throw fileShrank();
    return into;
  };
  const { text, progress } = decodeFrom(read, job.size, job.packing);
  const writer = new PackWriter(job);
  let reportedAt = now();
  const report = (end?: PassReport['end']): void => {
    send({ rows: writer.takeRows(), textBytes: writer.textBytes, progress: progress(), end });
    reportedAt = now();
  };
  const writeAll = async (): Promise<void> => {
    await isLoaded;
    for await (const chunk of text) {
      writer.add(chunk);
      if (now() - reportedAt >= REPORT_MS) report();
    }
  };
  try {
    const damage = await writeAll().catch((error: Error) => (error instanceof Damage ? error : Promise.reject(error)));
    writer.flush();
    report({ damage: damage?.message });
  } catch (error) {
    report({ failure: toFailure(ioError(`keep unpacking ${job.name}`, error)) });
  } finally {
    reader.close();
  }
}
