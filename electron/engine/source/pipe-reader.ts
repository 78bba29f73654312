import type { Socket, SocketConstructorOpts } from 'node:net';
import { copyBytes } from '../base/copy-bytes';

/** Bytes as they come, until they end or are no longer wanted. */
export interface ByteStream extends AsyncIterable<Buffer> {
  destroy(): void;
  /** Lends the memory in which the bytes from an offset on belong, which saves a copy. */
  lend?: (byteOffset: number) => Buffer | undefined;
}

/** What a pipe holds. */
const READ_BYTES = 64 * 1024;
/** Reads are passed on once they add up to this, or after this long. Each passing on has a cost of its own. */
const GATHERED = { bytes: 4 * 1024 * 1024, ms: 10 };

/** Reads a pipe at a fraction of the cost of Node's streams. It never holds a thread, so it can be ended. */
export class PipeReader implements ByteStream {
  lend?: ByteStream['lend'];
  private readonly socket: Socket;
  /** The writer waits while the system copies, so reads go into memory that stays in the core's cache. */
  private readonly landing = Buffer.allocUnsafeSlow(READ_BYTES);
  private readonly chunks: { memory: Buffer; length: number }[] = [];
  private read = 0;
  private given = 0;
  private ended?: { error?: Error };
  private wake?: () => void;
  private timer?: NodeJS.Timeout;

  private constructor(fd: number, create: typeof Socket) {
    const onread = { buffer: this.landing, callback: (count: number) => this.take(count) };
    const end = (error?: Error): void => {
      this.ended ??= { error };
      this.wake?.();
    };
    this.socket = new create({ fd, readable: true, writable: false, onread } as SocketConstructorOpts);
    this.socket
      .on('error', end)
      .on('end', end)
      .on('close', () => end());
  }

  static async open(fd: number): Promise<PipeReader> {
    return new PipeReader(fd, (await import('node:net')).Socket);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (;;) {
      for (let chunk; (chunk = this.chunks.shift());) {
        this.given += chunk.length;
        yield chunk.memory.subarray(0, chunk.length);
      }
      if (this.ended?.error) throw this.ended.error;
      if (this.ended) return;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.socket.resume();
      });
      clearTimeout(this.timer);
      this.timer = this.wake = undefined;
    }
  }

  destroy(): void {
    this.socket.destroy();
  }

  /** Gives whether to read on. */
  private take(count: number): boolean {
    let full = false;
    for (let done = 0; done < count;) {
      let chunk = this.chunks.at(-1);
      if (!chunk || chunk.length === chunk.memory.length) {
        const lent = this.lend?.(this.read);
        // To read on while the lender has no room would only make garbage.
        full = this.lend !== undefined && !lent;
        this.chunks.push((chunk = { memory: lent ?? Buffer.allocUnsafe(READ_BYTES), length: 0 }));
      }
      const length = Math.min(count - done, chunk.memory.length - chunk.length);
      copyBytes(
        length === READ_BYTES ? this.landing : this.landing.subarray(done, done + length),
        chunk.memory,
        chunk.length,
      );
      done += length;
      chunk.length += length;
      this.read += length;
    }
    full ||= this.read - this.given >= GATHERED.bytes;
    if (full || this.given === 0) this.wake?.();
    else this.timer ??= this.wake && setTimeout(this.wake, GATHERED.ms);
    return !full;
  }
}
