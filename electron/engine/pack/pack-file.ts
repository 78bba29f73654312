import { rmSync } from 'node:fs';
import { open, rename, rm, type FileHandle } from 'node:fs/promises';
import { crc32 } from '../decode/crc32';
import { BREAKS, PACK_BLOCK_BYTES, ROW } from '../source/pack-blocks';
import { readExactly } from '../source/read-exactly';
import { createPrivateFile } from '../source/spool-file';

// A pack that is kept has, after its blocks:
//
//   its table; its summary, as JSON; u32 the length of each of those; u32 the CRC-32 of both

const VERSION = 1;
const FOOTER_BYTES = 12;

export interface Summary {
  /** All that the text depends on. */
  origin: string;
  size: number;
  /** The message of a `Damage`. */
  damage?: string;
}

const unfinished = new Set<string>();

/** For a process that ends in a hurry, as when its reader has gone. */
export function removeUnfinishedPacks(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}
process.once('exit', removeUnfinishedPacks);

/** The file of a pack, and its table in memory that threads share. */
export class PackFile {
  table = new DataView(new SharedArrayBuffer(0));
  blocks = 0;

  private constructor(
    readonly handle: FileHandle,
    /** The name that it has while it is being written. */
    private path?: string,
  ) {}

  /** @param mayBeKept Otherwise it has no name. */
  static async create(name: string, folder: string, mayBeKept: boolean): Promise<{ file: PackFile; folder: string }> {
    const made = await createPrivateFile(name, folder, mayBeKept);
    if (made.path) unfinished.add(made.path);
    return { file: new PackFile(made.handle, made.path), folder: made.folder };
  }

  /** Nothing for one that is missing, damaged, of another version or from other bytes. */
  static async load(path: string, origin: string): Promise<{ file: PackFile; summary: Summary } | undefined> {
    const handle = await open(path, 'r').catch(() => undefined);
    if (!handle) return undefined;
    const file = new PackFile(handle);
    const summary = await file.readEnd().catch(() => undefined);
    if (summary?.version === VERSION && summary.origin === origin) return { file, summary };
    await handle.close();
    return undefined;
  }

  /** How many bytes its blocks take. */
  get packedBytes(): number {
    return this.blocks > 0 ? this.table.getFloat64((this.blocks - 1) * ROW.length + ROW.end, true) : 0;
  }

  /** Rows that a thread has been sent stay as they are, so it can go on with the table that it has. */
  addRows(rows: Uint8Array): void {
    const old = this.rows;
    if (old.length + rows.length > this.table.byteLength) {
      this.table = new DataView(new SharedArrayBuffer(2 * old.length + rows.length));
      new Uint8Array(this.table.buffer).set(old);
    }
    new Uint8Array(this.table.buffer).set(rows, old.length);
    this.blocks += rows.length / ROW.length;
  }

  /** As in `ByteSource`, where a block of NULs counts as -1. */
  countsOfLf(blocks: number[], blockBytes: number, onlyPlain: boolean): Int32Array | undefined {
    if (blockBytes !== PACK_BLOCK_BYTES || blocks.some((block) => block >= this.blocks)) return undefined;
    const entries = Int32Array.from(blocks, (block) => this.table.getUint32(block * ROW.length + ROW.breaks, true));
    if (onlyPlain && !entries.every((entry) => entry & (BREAKS.plain | BREAKS.allNul))) return undefined;
    return entries.map((entry) => (entry & BREAKS.allNul ? -1 : entry & BREAKS.count));
  }

  /** Finishes the file and gives it a name, in one step, so that no other process meets half of one. */
  async keepAs(path: string, summary: Summary): Promise<void> {
    if (!this.path) return;
    const { rows } = this;
    const json = Buffer.from(JSON.stringify({ version: VERSION, ...summary }));
    const footer = Buffer.alloc(FOOTER_BYTES);
    [rows.length, json.length, crc32(json, crc32(rows))].forEach((value, i) => footer.writeUInt32LE(value, 4 * i));
    await this.handle.appendFile(Buffer.concat([rows, json, footer]));
    await rename(this.path, path);
  }

  /** Takes away the name that it had while it was being written. It can still be read. */
  async disown(): Promise<void> {
    const { path } = this;
    if (!path) return;
    this.path = undefined;
    await rm(path, { force: true }).catch(() => undefined);
    unfinished.delete(path);
  }

  async close(): Promise<void> {
    await this.disown();
    await this.handle.close();
  }

  private get rows(): Uint8Array {
    return new Uint8Array(this.table.buffer, 0, this.blocks * ROW.length);
  }

  private async readEnd(): Promise<(Summary & { version: number }) | undefined> {
    const end = (await this.handle.stat()).size - FOOTER_BYTES;
    if (end < 0) return undefined;
    const footer = await readExactly(this.handle, Buffer.alloc(FOOTER_BYTES), end);
    const [tableBytes, length] = [footer.readUInt32LE(0), footer.readUInt32LE(0) + footer.readUInt32LE(4)];
    if (length > end) return undefined;
    const bytes = await readExactly(this.handle, Buffer.allocUnsafe(length), end - length);
    if (crc32(bytes) !== footer.readUInt32LE(8)) return undefined;
    this.addRows(bytes.subarray(0, tableBytes));
    if (this.packedBytes !== end - length) return undefined;
    return JSON.parse(bytes.toString('utf8', tableBytes)) as Summary & { version: number };
  }
}
