import { limits } from '#shared/limits';
import { ioError } from './io-error';
import type { ByteStream } from './pipe-reader';
import type { SourceDescription } from './source-reader';
import { SpoolFile, type SpoolOptions } from './spool-file';
import { SpoolRing } from './spool-ring';
import { Supply } from './supply';

/** Much less than a ring holds, since its reader cannot make room until it has been told of the bytes. */
const STEP_BYTES = limits.pipeBytes / 3;

export interface StreamInput {
  name: string;
  /** A chunk need last only until the next is asked for. */
  stream: ByteStream;
  progress?: () => number;
}

/** A stream, kept so that it can be read at any offset: in a temporary file, or for one pass in memory. */
export class StreamCopy extends Supply {
  private stopped = false;

  private constructor(
    private readonly store: SpoolFile | SpoolRing,
    private readonly input: StreamInput,
  ) {
    super();
    this.ring = store instanceof SpoolRing ? store : undefined;
    this.progress = input.progress?.();
  }

  static async start(input: StreamInput, options: SpoolOptions): Promise<StreamCopy> {
    const store = options.onePass
      ? new SpoolRing(input.name, options)
      : await SpoolFile.create(input.name, options).catch((error: unknown) => {
          input.stream.destroy();
          throw error;
        });
    const copy = new StreamCopy(store, input);
    void copy.fill();
    return copy;
  }

  get description(): SourceDescription {
    return this.store.description;
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    return this.store.read(byteOffset, into);
  }

  override stop(): void {
    this.stopped = true;
    this.input.stream.destroy();
  }

  async close(): Promise<void> {
    this.stop();
    await this.store.close();
  }

  private async fill(): Promise<void> {
    const { name, stream, progress } = this.input;
    try {
      for await (const chunk of stream) {
        for (let at = 0; at < chunk.length && !this.stopped; at += STEP_BYTES) {
          const bytes = chunk.subarray(at, at + STEP_BYTES);
          await this.store.append(bytes);
          this.length += bytes.length;
          this.progress = progress?.();
          this.changed.notify();
        }
        if (this.stopped) break;
      }
    } catch (error) {
      if (!this.stopped) this.failure = ioError(`keep reading ${name}`, error);
    }
    this.done = true;
    this.changed.notify();
  }
}
