import { FathomError, isCancelled, toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import { Damage } from '../decode/damage';
import { damageIn, type Packing } from '../decode/decode';
import { fileShrank, ioError } from '../source/io-error';
import { PACK_BLOCK_BYTES, placeOf, readPack, unpackedBlocks, type PackDescription } from '../source/pack-blocks';
import { readInto } from '../source/read-exactly';
import { sourceKey } from '../source/source-reader';
import type { StreamInput } from '../source/stream-copy';
import { Supply } from '../source/supply';
import { runFirstPass, type Unpacker } from './first-pass';
import type { PackCache } from './pack-cache';
import { PackFile } from './pack-file';
import { decodeFrom, type Decoding, type PassReport } from './pass';

/** Unpacked before any thread starts. It takes a few milliseconds, and is within the first block of a bzip2 file. */
const HEAD_BYTES = 3 * PACK_BLOCK_BYTES;

export interface PackOptions {
  name: string;
  packing: Packing;
  unpacker: Unpacker;
  /** For a pack that is not kept. */
  spoolFolder: string;
  reserveBytes?: number;
  /** Where it is kept, and all that its text depends on. */
  kept?: { cache: PackCache; origin: string };
}

let serials = 0;

/**
 * The text of some compressed bytes, which have all come. It is taken from the cache if it is there. If not, its start
 * is unpacked at once, and the rest in a first pass when someone wants it.
 */
export class Pack extends Supply {
  /** It was stopped or ran out of disk, so another try may get further. */
  cutShort = false;
  private serial = serials++;
  private head: Uint8Array = new Uint8Array(0);
  private file?: PackFile;
  /** With those that were found damaged, which a worker may still be reading. */
  private readonly files: PackFile[] = [];
  private readonly stopping = new AbortController();
  private passing?: Promise<void>;
  private readonly spoilt = new Int32Array(new SharedArrayBuffer(4));
  private mending?: Promise<void>;

  protected constructor(
    private readonly packed: Supply,
    private readonly options: PackOptions,
  ) {
    super();
    this.stamp = packed.stamp && { ...packed.stamp, identity: `${packed.stamp.identity}-z` };
  }

  get description(): PackDescription {
    const { serial, head, file } = this;
    return {
      kind: 'pack',
      serial,
      head,
      spoilt: this.spoilt,
      fd: file?.handle.fd ?? -1,
      table: file?.table ?? new DataView(head.buffer, 0, 0),
    };
  }

  async read(byteOffset: number, into: Buffer): Promise<Buffer> {
    if (into.length > 0 && byteOffset + into.length > this.length) throw fileShrank();
    const { serial } = this;
    try {
      return await this.readBlocks(byteOffset, into);
    } catch (error) {
      if (toFailure(error).code === 'bad-cache') await this.mend();
      if (serial === this.serial) throw ioError(`read the unpacked copy of ${this.options.name}`, error);
      return this.read(byteOffset, into);
    }
  }

  override countsOfLf(blocks: number[], blockBytes: number, onlyPlain: boolean): Int32Array | undefined {
    return this.file?.countsOfLf(blocks, blockBytes, onlyPlain);
  }

  override want(): void {
    if (this.done) return;
    const grow = (file: PackFile, { textBytes, progress }: PassReport): void => {
      if (textBytes < this.length) return;
      [this.file, this.length, this.progress] = [file, textBytes, progress];
      this.changed.notify();
    };
    this.passing ??= this.pass(grow).then(
      ({ damage }) => this.finish(damage),
      (error: unknown) => this.fail(error),
    );
  }

  override stop(): void {
    this.stopping.abort();
    this.want();
  }

  /** Once only: a disk that spoils a second copy is not worth a third. */
  override async mend(): Promise<void> {
    if (Atomics.load(this.spoilt, 0)) await (this.mending ??= this.mendOnce());
  }

  /** The text again from its start, for a reader that keeps none of it. Ending that stream closes this. */
  asStream(): StreamInput {
    const { packed } = this;
    const { name, packing } = this.options;
    const { text, progress } = this.decoding();
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        yield* text;
        if (packed.failure) throw packed.failure;
      } catch (error) {
        throw error instanceof Damage ? damageIn(name, packing, error.message) : error;
      }
    }
    let closing: Promise<void> | undefined;
    return { name, progress, stream: Object.assign(chunks(), { destroy: () => void (closing ??= this.close()) }) };
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await Promise.all([this.passing, this.mending]);
    await Promise.all([...this.files.splice(0), this.packed].map((part) => part.close()));
  }

  protected async load(): Promise<void> {
    const { kept } = this.options;
    const found = await kept?.cache.load(this.stamp!.identity, kept.origin);
    if (!found) return this.unpackHead();
    this.files.push((this.file = found.file));
    this.length = found.summary.size;
    this.finish(found.summary.damage);
  }

  private decoding(): Decoding {
    const { packed } = this;
    return decodeFrom((byteOffset, into) => packed.read(byteOffset, into), packed.length, this.options.packing);
  }

  private async unpackHead(): Promise<void> {
    const head = Buffer.from(new SharedArrayBuffer(HEAD_BYTES));
    const { text, progress } = this.decoding();
    try {
      for await (const chunk of text) if ((this.length += chunk.copy(head, this.length)) === HEAD_BYTES) break;
      if (this.length < HEAD_BYTES) this.finish();
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      this.finish(error.message);
    }
    this.head = head.subarray(0, this.length);
    this.progress ??= progress();
  }

  /** Unlike a worker, this thread must not wait for a disk, so it fetches each block before `readPack` needs it. */
  private async readBlocks(byteOffset: number, into: Buffer): Promise<Buffer> {
    const { description: pack, file } = this;
    for (let done = 0; done < into.length;) {
      const at = byteOffset + done;
      const block = Math.floor(at / PACK_BLOCK_BYTES);
      if (at >= pack.head.length && !unpackedBlocks().find(pack, block)) {
        const { start, end } = placeOf(pack, block);
        const packed = await readInto(file!.handle, Buffer.allocUnsafe(end - start), start);
        unpackedBlocks().unpack(pack, block, (memory) => packed.copy(memory));
      }
      done += readPack(pack, into, done, into.length - done, at);
    }
    return into;
  }

  /** Writes all the blocks into a new file, and keeps that if it may. */
  private async pass(
    onGrowth?: (file: PackFile, report: PassReport) => void,
  ): Promise<{ file: PackFile; damage?: string }> {
    const { packed, stopping, options } = this;
    const { name, packing, kept, reserveBytes = limits.spoolReserveBytes } = options;
    stopping.signal.throwIfAborted();
    await kept?.cache.trim(reserveBytes + packed.length);
    const { file, folder } = await PackFile.create(name, kept?.cache.folder ?? options.spoolFolder, kept !== undefined);
    this.files.push(file);
    let size = 0;
    const onReport = (report: PassReport): void => {
      file.addRows(report.rows);
      size = report.textBytes;
      onGrowth?.(file, report);
    };
    try {
      const { description: source, length } = packed;
      const job = { name, source, size: length, packing, fd: file.handle.fd, folder, reserveBytes };
      const { damage, failure } = await runFirstPass(options.unpacker, job, onReport, stopping.signal);
      if (failure?.code === 'bad-cache') await packed.mend?.();
      if (failure && sourceKey(source) !== sourceKey(packed.description)) return await this.pass(onGrowth);
      if (failure) throw FathomError.from(failure);
      await kept?.cache.keep(this.stamp!.identity, file, { origin: kept.origin, size, damage });
      return { file, damage };
    } finally {
      await file.disown();
    }
  }

  private async mendOnce(): Promise<void> {
    await this.passing;
    // Windows would not let the new copy replace one that is open.
    await this.options.kept?.cache.remove(this.stamp!.identity);
    const made = await this.pass().catch(() => undefined);
    if (made && made.file.blocks >= this.file!.blocks) [this.file, this.serial] = [made.file, serials++];
  }

  private finish(damage?: string): void {
    const { name, packing } = this.options;
    this.end(damage === undefined ? this.packed.failure : damageIn(name, packing, damage));
  }

  private fail(error: unknown): void {
    const { name } = this.options;
    const stopped = new FathomError('cancelled', `Stopped unpacking ${name}; only the text so far is shown.`);
    this.cutShort = true;
    this.end(isCancelled(error) ? stopped : ioError(`keep unpacking ${name}`, error));
  }

  private end(failure: FathomError | undefined): void {
    [this.done, this.progress, this.failure] = [true, 1, failure];
    this.changed.notify();
  }
}
