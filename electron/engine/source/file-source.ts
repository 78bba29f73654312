import type { BigIntStats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { now } from '../base/clock';
import type { ByteSource, Stamp } from './byte-source';
import { identityOf } from './identity';
import { ioError } from './io-error';
import { readExactly, readInto } from './read-exactly';
import type { SourceDescription } from './source-reader';

export type Change =
  /** Bytes from `start` to `end` are new; all before them are as they were. */
  | { kind: 'written'; start: number; end: number }
  /** Lines are where they were, but any of them may have been overwritten. */
  | { kind: 'edited' }
  /** Offsets into the old content mean nothing now. */
  | { kind: 'truncated' | 'rewritten' };

/** The bytes kept from each end of the text, to tell growth from a rewrite without reading the file. */
const FINGERPRINT_BYTES = 1024;
/** A write sets the time before the size, so a new time with the old size is only believed once it has lasted. */
const EDIT_SETTLE_MS = 40;

interface Snapshot {
  stats: BigIntStats;
  /** The end of the text. It is before the end of the file when a writer has preallocated zeros. */
  writtenEnd: number;
  head: Buffer;
  tail: Buffer;
}

/** One open file, wherever it is renamed to. `look` says how it has changed. */
export class FileSource implements ByteSource {
  readonly description: SourceDescription;
  /** The handle is dead for good, as on NFS when another host has removed the file. */
  lost = false;
  /** The `now()` from which a look will believe a change that it has seen but not yet reported. */
  settlesAt = Infinity;
  private snapshot: Snapshot;
  /** Reads go one at a time: a stalled share then ties up one of Node's few I/O threads, not all of them. */
  private lastRead: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly handle: FileHandle,
    stats: BigIntStats,
    path: string,
  ) {
    this.description = { kind: 'file', fd: handle.fd, named: { path, identity: identityOf(stats) } };
    this.snapshot = { stats, writtenEnd: 0, head: Buffer.alloc(0), tail: Buffer.alloc(0) };
  }

  static async from(handle: FileHandle, stats: BigIntStats, path: string): Promise<FileSource> {
    const source = new FileSource(handle, stats, path);
    source.snapshot = await source.takeSnapshot(stats, 0);
    return source;
  }

  get stats(): BigIntStats {
    return this.snapshot.stats;
  }

  get stamp(): Stamp {
    const { stats } = this;
    return { identity: identityOf(stats), modifiedAt: Number(stats.mtimeNs), changedAt: Number(stats.ctimeNs) };
  }

  get size(): number {
    return Number(this.stats.size);
  }

  read(byteOffset: number, length: number, into: Buffer = Buffer.allocUnsafe(length)): Promise<Buffer> {
    const read = this.lastRead.then(() => readExactly(this.handle, into.subarray(0, length), byteOffset));
    this.lastRead = read.catch((error: unknown) => this.noteFailure(error));
    return read;
  }

  noteFailure(error: unknown): void {
    this.lost ||= ioError('read the file', error).code === 'stale';
  }

  /** Nothing was written, so a failure to close loses nothing. */
  close(): Promise<void> {
    return this.handle.close().catch(() => undefined);
  }

  isIntact(): Promise<boolean> {
    return this.continues(this);
  }

  /** Whether this file has the text that `earlier` had at its last look, going by both ends of it. */
  async continues(earlier: FileSource): Promise<boolean> {
    const { head, tail, writtenEnd } = earlier.snapshot;
    return (await this.holds(head, 0)) && (await this.holds(tail, writtenEnd - tail.length));
  }

  async look(): Promise<Change | undefined> {
    const { settlesAt } = this;
    this.settlesAt = Infinity;
    const stats = await this.guarded(this.handle.stat({ bigint: true }));
    const old = this.snapshot;
    const [size, oldSize] = [Number(stats.size), this.size];
    // Writes through a memory map may leave the time alone, so the start of a preallocated part is always checked.
    const filled = old.writtenEnd < Math.min(size, oldSize) && !(await this.isBlank(old.writtenEnd, size));
    if (size === oldSize && stats.mtimeNs === old.stats.mtimeNs && !filled) {
      old.stats = stats;
      return undefined;
    }

    // The snapshot comes first: a rewrite after it then fails the next check, and one before it fails this one.
    const next = await this.takeSnapshot(stats, Math.min(size, old.writtenEnd));
    const intact = size >= old.writtenEnd && (await this.isIntact());
    if (intact && size === oldSize && !filled && now() < settlesAt) {
      this.settlesAt = Math.min(settlesAt, now() + EDIT_SETTLE_MS);
      return undefined;
    }
    this.snapshot = intact ? next : await this.takeSnapshot(stats, 0);

    if (intact && size !== oldSize) return { kind: 'written', start: old.writtenEnd, end: Math.max(size, oldSize) };
    if (intact && filled) return { kind: 'written', start: old.writtenEnd, end: next.writtenEnd };
    const sameStart = this.snapshot.head.equals(old.head);
    if (size === oldSize && sameStart) return { kind: 'edited' };
    return { kind: size < oldSize ? 'truncated' : 'rewritten' };
  }

  private async takeSnapshot(stats: BigIntStats, knownWritten: number): Promise<Snapshot> {
    const writtenEnd = await this.findWrittenEnd(knownWritten, Number(stats.size));
    const length = Math.min(FINGERPRINT_BYTES, writtenEnd);
    return { stats, writtenEnd, head: await this.peek(0, length), tail: await this.peek(writtenEnd - length, length) };
  }

  /** Bisects for the start of the zeros at the end. An island of text in them may be missed; it is still shown. */
  private async findWrittenEnd(low: number, size: number): Promise<number> {
    let high = size;
    let probe = Math.max(low, size - FINGERPRINT_BYTES);
    while (low < high) {
      const bytes = await this.peek(probe, Math.min(FINGERPRINT_BYTES, high - probe));
      const last = bytes.findLastIndex((byte) => byte !== 0);
      if (last < 0) high = probe;
      else low = probe + last + 1;
      probe = high - low <= FINGERPRINT_BYTES ? low : Math.floor((low + high) / 2);
    }
    return low;
  }

  private async isBlank(byteOffset: number, size: number): Promise<boolean> {
    return (await this.peek(byteOffset, Math.min(FINGERPRINT_BYTES, size - byteOffset))).every((byte) => byte === 0);
  }

  private async holds(bytes: Buffer, byteOffset: number): Promise<boolean> {
    return bytes.equals(await this.peek(byteOffset, bytes.length));
  }

  private peek(byteOffset: number, length: number): Promise<Buffer> {
    return this.guarded(readInto(this.handle, Buffer.allocUnsafe(length), byteOffset));
  }

  private guarded<T>(call: Promise<T>): Promise<T> {
    return call.catch((error: unknown) => {
      this.noteFailure(error);
      throw ioError('read the file', error);
    });
  }
}
