import type { FathomError } from '#shared/errors';
import type { ByteSource, Stamp } from './byte-source';
import type { SourceDescription } from './source-reader';
import type { Supply } from './supply';

/** The text of a pipe, a compressed file or an archive's member, as a source that grows until it is all there. */
export class Spool implements ByteSource {
  /** Its owner moves this up to what has come, as a look does for a file. */
  size: number;

  constructor(readonly supply: Supply) {
    this.size = supply.length;
  }

  get description(): SourceDescription {
    return this.supply.description;
  }

  get stamp(): Stamp | undefined {
    return this.supply.stamp;
  }

  get failure(): FathomError | undefined {
    return this.supply.failure;
  }

  /** From 0 to 1, or nothing for a pipe. */
  get progress(): number | undefined {
    return this.supply.progress;
  }

  /** It keeps only what has not been released. */
  get onePass(): boolean {
    return this.supply.ring !== undefined;
  }

  read(byteOffset: number, length: number, into = Buffer.allocUnsafe(length)): Promise<Buffer> {
    return this.supply.read(byteOffset, into.subarray(0, length));
  }

  /** All that has come, which may be more than `size`. */
  written(): Spool {
    return new Spool(this.supply);
  }

  /** Its start, if that is all that is sure to be kept. */
  sampled(): ByteSource | undefined {
    const head = this.supply.ring?.head.subarray(0, this.size);
    if (!head) return undefined;
    const read = (byteOffset: number, length: number): Promise<Buffer> =>
      Promise.resolve(head.subarray(byteOffset, byteOffset + length));
    return { description: { kind: 'empty' }, size: head.length, read };
  }

  countsOfLf(blocks: number[], blockBytes: number, onlyPlain: boolean): Int32Array | undefined {
    return this.supply.countsOfLf?.(blocks, blockBytes, onlyPlain);
  }

  async mend(): Promise<void> {
    await this.supply.mend?.();
  }

  /** The one reader no longer wants the bytes before this offset. */
  release(byteOffset: number): void {
    this.supply.ring?.release(byteOffset);
  }

  /** A reader can do nothing until there are more than so many bytes. */
  await(size: number): void {
    this.supply.want?.();
    this.supply.ring?.await(size);
  }

  close(): Promise<void> {
    return this.supply.close();
  }
}
