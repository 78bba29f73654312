import type { FathomError } from '#shared/errors';
import { Notifier } from '../base/notifier';
import type { Stamp } from './byte-source';
import type { FileSource } from './file-source';
import type { SourceDescription } from './source-reader';
import type { SpoolRing } from './spool-ring';

/**
 * Bytes that come in order and then stay as they are: of a pipe, of something that is being unpacked, or of a part of
 * those. Supplies lie one upon another, and each closes the one below it.
 */
export abstract class Supply {
  /** Notified after each growth and at the end. */
  readonly changed = new Notifier();
  /** How many bytes have come. */
  length = 0;
  done = false;
  /** Why it stopped early, or what is wrong with it. What it holds stays readable. */
  failure?: FathomError;
  /** From 0 to 1, or nothing for a pipe. */
  progress?: number;
  /** Nothing for what has come from a pipe. */
  stamp?: Stamp;
  /** Where the bytes are, if only those are kept that have not been released. */
  ring?: SpoolRing;

  abstract get description(): SourceDescription;
  abstract read(byteOffset: number, into: Buffer): Promise<Buffer>;
  abstract close(): Promise<void>;
  /** Someone wants more than has come. */
  want?(): void;
  /** Keeps what has come, and takes no more. */
  stop?(): void;
  /** As in `ByteSource`. */
  mend?(): Promise<void>;
  countsOfLf?(blocks: number[], blockBytes: number, onlyPlain: boolean): Int32Array | undefined;

  /** Waits until there are so many bytes, or no more will come. */
  async reach(length: number, signal?: AbortSignal): Promise<void> {
    while (this.length < length && !this.done) {
      const { count } = this.changed;
      this.want?.();
      await this.changed.after(count, signal);
    }
  }

  /** Like `reach` and then `read`, so it gives fewer bytes only at the end. */
  async peek(byteOffset: number, length: number, signal?: AbortSignal): Promise<Buffer> {
    await this.reach(byteOffset + length, signal);
    return this.read(byteOffset, Buffer.allocUnsafe(Math.max(0, Math.min(length, this.length - byteOffset))));
  }
}

/** A file as it was when it was opened. */
export class WholeFile extends Supply {
  constructor(private readonly file: FileSource) {
    super();
    [this.length, this.done, this.progress, this.stamp] = [file.size, true, 1, file.stamp];
  }

  get description(): SourceDescription {
    return this.file.description;
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    return this.file.read(byteOffset, into.length, into);
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
