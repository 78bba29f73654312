import type { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import type { ByteSource } from './byte-source';
import { unpacked, type Reread } from './gunzip';
import { ioError } from './io-error';
import type { ByteStream } from './pipe-reader';
import type { SourceDescription } from './source-reader';
import { SpoolFile, type SpoolOptions } from './spool-file';
import { SpoolRing } from './spool-ring';

/** Much less than a ring holds, since its reader cannot make room until it has been told of the bytes. */
const STEP_BYTES = limits.pipeBytes / 3;

export interface SpoolInput {
  name: string;
  stream: ByteStream;
  /** The length of the stream, if it is known. */
  totalBytes?: number;
  reread?: Reread;
}

/** A copy of a pipe or a gzip that can be read at any offset: in a temporary file, or for one pass in memory. */
export class Spool implements ByteSource {
  /** Its owner moves this up to what has been written, as a look does for a file. */
  size = 0;
  done = false;
  /** Why it stopped early. What it holds stays readable. */
  failure?: FathomError;
  /** Called after each growth and at the end. */
  onChange: () => void = () => undefined;
  private consumedBytes = 0;
  private writtenBytes = 0;
  private closed = false;

  private constructor(
    private readonly store: SpoolFile | SpoolRing,
    private readonly input: SpoolInput,
  ) {}

  static async start(input: SpoolInput, options: SpoolOptions): Promise<Spool> {
    const store = options.onePass
      ? new SpoolRing(input.name, options)
      : await SpoolFile.create(input.name, options).catch((error: unknown) => {
          input.stream.destroy();
          throw error;
        });
    const spool = new Spool(store, input);
    void spool.fill();
    return spool;
  }

  get description(): SourceDescription {
    return this.store.description;
  }

  /** It keeps only what has not been released. */
  get onePass(): boolean {
    return this.store instanceof SpoolRing;
  }

  /** From 0 to 1, or nothing for a pipe. */
  get progress(): number | undefined {
    return this.input.totalBytes ? this.consumedBytes / this.input.totalBytes : undefined;
  }

  read(byteOffset: number, length: number, into = Buffer.allocUnsafe(length)): Promise<Buffer> {
    return this.store.read(byteOffset, into.subarray(0, length));
  }

  /** All that has been written, which may be more than `size`. */
  written(): ByteSource {
    const { description, writtenBytes: size } = this;
    return {
      description,
      size,
      read: (byteOffset, length) => this.read(byteOffset, length),
      sampled: () => this.sampled(size),
    };
  }

  /** Its start, if that is all that is sure to be kept. */
  sampled(size = this.size): ByteSource | undefined {
    if (!(this.store instanceof SpoolRing)) return undefined;
    const head = this.store.head.subarray(0, size);
    const read = (byteOffset: number, length: number): Promise<Buffer> =>
      Promise.resolve(head.subarray(byteOffset, byteOffset + length));
    return { description: { kind: 'empty' }, size: head.length, read };
  }

  /** The one reader no longer wants the bytes before this offset. */
  release(byteOffset: number): void {
    if (this.store instanceof SpoolRing) this.store.release(byteOffset);
  }

  /** The one reader can do nothing until there are more than so many bytes. */
  await(size: number): void {
    if (this.store instanceof SpoolRing) this.store.await(size);
  }

  /** Stops reading the input and keeps what has come. */
  stop(): void {
    this.closed = true;
    this.input.stream.destroy();
  }

  async close(): Promise<void> {
    this.stop();
    await this.store.close();
  }

  private async *counted(): AsyncGenerator<Buffer> {
    for await (const chunk of this.input.stream) {
      const { store } = this;
      // Unless it may be gzip, what is read is the text.
      if (this.consumedBytes === 0 && chunk[0] !== 0x1f && store instanceof SpoolRing)
        this.input.stream.lend = (byteOffset) => store.roomAt(byteOffset);
      this.consumedBytes += chunk.length;
      yield chunk;
    }
  }

  private async fill(): Promise<void> {
    try {
      for await (const chunk of unpacked(this.input.name, this.counted(), this.input.reread)) {
        for (let at = 0; at < chunk.length; at += STEP_BYTES) {
          const bytes = chunk.subarray(at, at + STEP_BYTES);
          await this.store.append(bytes);
          this.writtenBytes += bytes.length;
          this.onChange();
        }
      }
    } catch (error) {
      if (!this.closed) this.failure = ioError(`keep reading ${this.input.name}`, error);
    }
    this.done = true;
    this.onChange();
  }
}
