import { statfsSync, writeSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { FathomError, toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import { now } from '../base/clock';
import { Damage } from '../decode/damage';
import { fileShrank, ioError } from '../source/io-error';
import { PACK_BLOCK_BYTES, ROW } from '../source/pack-blocks';
import { openReader } from '../source/source-reader';
import { SPACE_CHECK_BYTES, diskNearlyFull } from '../source/spool-file';
import { Packers, slabBytes, type PackedSlab, type Slab } from './packers';
import { decodeFrom, type PassJob, type PassReport } from './pass';

const SLAB_BLOCKS = 4;
/** A shorter text is packed sooner than a helper starts. */
const ALONE_BYTES = 8 * 1024 * 1024;
/** A window reads and paints again at each report, which at a command's pace would take a core from the pass. */
const REPORT_MS = { command: 40, background: 400 };

/** Gathers text in slabs, has those packed, and appends them in order. */
class PackWriter {
  /** How much text is in the file. */
  textBytes = 0;
  private packedBytes = 0;
  private checkedUpTo = SPACE_CHECK_BYTES;
  private slab?: Slab;
  private readonly spares: ArrayBuffer[] = [];
  private readonly packing: Promise<PackedSlab>[] = [];
  private readonly rows: Buffer[] = [];

  constructor(
    private readonly job: PassJob,
    private readonly packers: Packers,
  ) {}

  async add(text: Buffer): Promise<void> {
    const room = SLAB_BLOCKS * PACK_BLOCK_BYTES;
    for (let done = 0; done < text.length;) {
      const slab = (this.slab ??= { memory: this.spares.pop() ?? new ArrayBuffer(slabBytes(SLAB_BLOCKS)), length: 0 });
      const count = text.copy(new Uint8Array(slab.memory, 0, room), slab.length, done);
      done += count;
      if ((slab.length += count) === room) await this.flush(this.packers.depth);
    }
  }

  /** @param left So many slabs may stay on their way. */
  async flush(left = 0): Promise<void> {
    const { packers, packing, slab } = this;
    this.slab = undefined;
    // A decoder that never waits would keep the helpers' answers out.
    await nextTurn();
    if (slab) packing.push(packers.pack(slab));
    // Its failure is thrown when its turn comes.
    packing.at(-1)?.catch(() => undefined);
    while (packing.length > left) this.append(await packing.shift()!);
    if (this.textBytes > ALONE_BYTES) packers.startHelpers();
  }

  takeRows(): Uint8Array {
    return new Uint8Array(Buffer.concat(this.rows.splice(0)));
  }

  private append({ memory, blocks }: PackedSlab): void {
    const { name, fd, folder, reserveBytes } = this.job;
    const packed = Buffer.from(
      memory,
      0,
      blocks.reduce((sum, block) => sum + block.packedBytes, 0),
    );
    if (this.textBytes >= limits.unpackedBytes)
      throw new FathomError('too-large', `Stopped unpacking ${name} at the limit of ${formatSize(this.textBytes)}.`);
    if (this.packedBytes + packed.length > this.checkedUpTo) {
      const { bavail, bsize } = statfsSync(folder);
      if (bavail * bsize < reserveBytes) throw diskNearlyFull(name, this.textBytes);
      this.checkedUpTo += SPACE_CHECK_BYTES;
    }
    try {
      for (let done = 0; done < packed.length;) done += writeSync(fd, packed, done);
    } catch (error) {
      throw ioError(`write more of the text of ${name} to ${folder}`, error);
    }
    for (const { textBytes, packedBytes, crc, breaks } of blocks) {
      const row = Buffer.alloc(ROW.length);
      row.writeDoubleLE((this.packedBytes += packedBytes), ROW.end);
      row.writeUInt32LE(crc, ROW.crc);
      row.writeUInt32LE(breaks, ROW.breaks);
      this.rows.push(row);
      this.textBytes += textBytes;
    }
    this.spares.push(memory);
  }
}

/** A first pass, on its own thread. */
export async function writePack(job: PassJob, script: string, send: (report: PassReport) => void): Promise<void> {
  const reader = openReader(job.source);
  const read = (byteOffset: number, into: Buffer): Buffer => {
    for (let done = 0, count; done < into.length; done += count)
      if ((count = reader.read(into, done, into.length - done, byteOffset + done)) === 0) throw fileShrank();
    return into;
  };
  const { text, progress } = decodeFrom(read, job.size, job.packing);
  const packers = new Packers(script);
  const writer = new PackWriter(job, packers);
  let reportedAt = now();
  const report = (end?: PassReport['end']): void => {
    send({ rows: writer.takeRows(), textBytes: writer.textBytes, progress: progress(), end });
    reportedAt = now();
  };
  const writeAll = async (): Promise<void> => {
    for await (const chunk of text) {
      await writer.add(chunk);
      if (now() - reportedAt >= REPORT_MS[job.background ? 'background' : 'command']) report();
    }
  };
  try {
    const damage = await writeAll().catch((error: Error) => (error instanceof Damage ? error : Promise.reject(error)));
    await writer.flush();
    report({ damage: damage?.message });
  } catch (error) {
    report({ failure: toFailure(ioError(`keep unpacking ${job.name}`, error)) });
  } finally {
    packers.close();
    reader.close();
  }
}
