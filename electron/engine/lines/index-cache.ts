import { createHash } from 'node:crypto';
import { readFile, readdir, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { limits } from '#shared/limits';
import { PRIVATE_FOLDER, makeFolder } from '../base/make-folder';
import type { BlockCounts } from '../scan/block-counts';
import { ALL_NUL } from '../scan/task';
import type { StampedSource } from '../source/byte-source';
import type { TextFile } from './text-file';

// An entry is named after the file's identity, its text format and what was counted, and holds:
//
//   0   32 bytes  SHA-256 of all that follows       44  f64  the file's modification time
//   32  u32       format version                    52  f64  the file's change time
//   36  f64       the file's size                   60  32 bytes  SHA-256 of samples of the file
//   92  i32 …     the counts of the file's first whole blocks
const VERSION = 1;
const HEADER_BYTES = 92;
const SAMPLES = 16;
const SAMPLE_BYTES = 512;

interface Entry {
  size: number;
  modifiedAt: number;
  changedAt: number;
  samples: Buffer;
  counts: Int32Array;
}

/** Counts other than those of the line breaks. */
export interface OtherCounts {
  /** All that they depend on besides the text. */
  key: string;
  counts: BlockCounts;
  /** So many blocks at the end may count otherwise once the file has grown. */
  unsettled: number;
}

const sha256 = (data: Buffer | string): Buffer => createHash('sha256').update(data).digest();

export function encodeEntry({ size, modifiedAt, changedAt, samples, counts }: Entry): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES + counts.byteLength);
  bytes.writeUInt32LE(VERSION, 32);
  [size, modifiedAt, changedAt].forEach((value, i) => bytes.writeDoubleLE(value, 36 + 8 * i));
  samples.copy(bytes, 60);
  counts.forEach((count, i) => bytes.writeInt32LE(count, HEADER_BYTES + 4 * i));
  sha256(bytes.subarray(32)).copy(bytes);
  return bytes;
}

/** Nothing for an entry that is damaged or of another version. */
export function decodeEntry(bytes: Buffer): Entry | undefined {
  if (bytes.length < HEADER_BYTES || bytes.length % 4 !== 0 || bytes.readUInt32LE(32) !== VERSION) return undefined;
  if (!sha256(bytes.subarray(32)).equals(bytes.subarray(0, 32))) return undefined;
  return {
    size: bytes.readDoubleLE(36),
    modifiedAt: bytes.readDoubleLE(44),
    changedAt: bytes.readDoubleLE(52),
    samples: bytes.subarray(60, HEADER_BYTES),
    counts: new Int32Array((bytes.length - HEADER_BYTES) / 4).map((_, i) => bytes.readInt32LE(HEADER_BYTES + 4 * i)),
  };
}

/** Keeps counts of blocks on disk. It is only a cache: whatever goes wrong, the file is scanned again. */
export class IndexCache {
  constructor(
    private readonly folder: string,
    private readonly capacityBytes: number = limits.indexCacheBytes,
  ) {}

  /** The counts of an entry that still fits the file; with a key, of the other counts that have it. */
  async load(text: TextFile, source: StampedSource, key?: string): Promise<Int32Array | undefined> {
    const path = this.pathOf(text, source, key);
    const entry = decodeEntry(await readFile(path).catch(() => Buffer.alloc(0)));
    if (!entry || entry.size > source.size) return undefined;
    const { modifiedAt, changedAt } = source.stamp;
    if (entry.size === source.size && (entry.modifiedAt !== modifiedAt || entry.changedAt !== changedAt))
      return undefined;
    if (!entry.samples.equals(await samplesOf(source, entry.size).catch(() => Buffer.alloc(0)))) return undefined;
    await utimes(path, new Date(), new Date()).catch(() => undefined);

    // A writer may have filled preallocated zeros and then gone past them, so a grown file is trusted only before them.
    const firstNul = entry.size < source.size ? entry.counts.indexOf(ALL_NUL) : -1;
    return firstNul < 0 ? entry.counts : entry.counts.subarray(0, Math.max(0, firstNul - 1));
  }

  /** Stores the index, or other counts, if it has more than `storedBlocks`, and returns how many blocks are stored now. */
  async save(text: TextFile, source: StampedSource, storedBlocks: number, other?: OtherCounts): Promise<number> {
    const { size } = source;
    const breaks = text.lines.scan.counts.knownPrefix().subarray(0, Math.floor(size / text.geometry.blockBytes));
    // Other counts do not tell where the zeros are, so they stop before those.
    const settled = (breaks.includes(ALL_NUL) ? breaks.indexOf(ALL_NUL) : breaks.length) - (other?.unsettled ?? 0);
    const counts = other ? other.counts.knownPrefix().subarray(0, Math.max(0, settled)) : breaks;
    if (counts.length <= storedBlocks) return storedBlocks;
    const path = this.pathOf(text, source, other?.key);
    const temporary = `${path}.${process.pid}.tmp`;
    try {
      const entry = encodeEntry({ size, ...source.stamp, samples: await samplesOf(source, size), counts });
      if ((await source.isIntact?.()) === false) return storedBlocks;
      await makeFolder(this.folder, PRIVATE_FOLDER);
      await writeFile(temporary, entry);
      await rename(temporary, path);
      await this.trim();
      return counts.length;
    } catch {
      await rm(temporary, { force: true }).catch(() => undefined);
      return storedBlocks;
    }
  }

  private pathOf({ format, geometry }: TextFile, source: StampedSource, other?: string): string {
    const key = [source.stamp.identity, format.encoding, format.ending, format.dataStart, geometry.blockBytes];
    return join(this.folder, `${sha256(JSON.stringify(key) + (other ?? '')).toString('hex', 0, 16)}.index`);
  }

  /** Removes the entries that were used longest ago until the rest fit. */
  private async trim(): Promise<void> {
    const paths = (await readdir(this.folder)).map((name) => join(this.folder, name));
    const entries = await Promise.all(paths.map(async (path) => ({ path, stats: await stat(path) })));
    let total = 0;
    for (const { path, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      total += Math.max(stats.size, stats.blocks * 512);
      if (total > this.capacityBytes) await rm(path, { force: true });
    }
  }
}

async function samplesOf(source: StampedSource, size: number): Promise<Buffer> {
  const length = Math.min(size, SAMPLE_BYTES);
  const offsets = Array.from({ length: SAMPLES }, (_, i) => Math.floor(((size - length) * i) / (SAMPLES - 1)));
  return sha256(Buffer.concat(await Promise.all(offsets.map((offset) => source.read(offset, length)))));
}
