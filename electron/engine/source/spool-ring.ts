import { limits } from '#shared/limits';
import { copyBytes } from '../base/copy-bytes';
import { Notifier } from '../base/notifier';
import { readRing, type RingDescription } from './ring';
import { SpoolFile, type SpoolOptions } from './spool-file';

/** Kept before what the reader still wants, since the line index reads a block from its start, and with a margin. */
const SLACK_BYTES = 384 * 1024;

let serials = 0;

/**
 * Holds as much of a stream as its one reader still wants, and makes the writer wait for room. Only when the reader
 * wants more than fits, for a huge line or much context, do the oldest bytes go to a file.
 */
export class SpoolRing {
  /** The start of the stream, for detecting its format. */
  readonly head = Buffer.allocUnsafeSlow(limits.detectWholeBytes);
  private readonly serial = serials++;
  private readonly memory: Buffer;
  private readonly changed = new Notifier();
  private overflow?: { file: SpoolFile; start: number };
  /** The offsets that the memory has. */
  private start = 0;
  private end = 0;
  /** The reader can do nothing until there are more bytes than this. */
  private awaited = -1;
  private closed = false;

  constructor(
    private readonly name: string,
    private readonly options: SpoolOptions,
  ) {
    this.memory = Buffer.from(new SharedArrayBuffer(limits.pipeBytes));
  }

  /** It holds until the reader next releases or awaits. */
  get description(): RingDescription {
    const { serial, start, overflow } = this;
    const memory = this.memory.buffer as SharedArrayBuffer;
    return {
      kind: 'ring',
      serial,
      memory,
      start,
      overflow: overflow && { fd: overflow.file.description.fd, start: overflow.start },
    };
  }

  /** The free memory in which the bytes from an offset on belong. Whoever fills it still has to `append` it. */
  roomAt(byteOffset: number): Buffer | undefined {
    const { length } = this.memory;
    const at = byteOffset % length;
    const room = this.start + length - byteOffset;
    return room > 0 ? this.memory.subarray(at, at + room) : undefined;
  }

  async append(bytes: Buffer): Promise<void> {
    const { length } = this.memory;
    if (this.end < this.head.length) bytes.copy(this.head, this.end);
    for (let done = 0; done < bytes.length && !this.closed;) {
      const at = this.end % length;
      const count = Math.min(bytes.length - done, length - at, this.start + length - this.end);
      const part = bytes.subarray(done, (done += count));
      if (part.buffer !== this.memory.buffer) copyBytes(part, this.memory, at);
      this.end += count;
      if (count > 0) continue;
      // The reader has been told of the bytes before these, and waits for the rest of them.
      await (this.awaited >= this.end - done ? this.evict() : this.changed.after(this.changed.count));
    }
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    const { description } = this;
    for (let done = 0; done < into.length;)
      done += readRing(description, into, done, into.length - done, byteOffset + done);
    return Promise.resolve(into);
  }

  /** The reader no longer wants the bytes before this offset. */
  release(byteOffset: number): void {
    const kept = byteOffset - SLACK_BYTES;
    if (kept <= this.start) return;
    void this.overflow?.file.close().catch(() => undefined);
    [this.start, this.overflow] = [kept, undefined];
    this.changed.notify();
  }

  /** The reader has done what it can with so many bytes. */
  await(size: number): void {
    this.awaited = size;
    this.changed.notify();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.changed.notify();
    await this.overflow?.file.close();
  }

  private async evict(): Promise<void> {
    this.overflow ??= { file: await SpoolFile.create(this.name, this.options), start: this.start };
    const at = this.start % this.memory.length;
    const oldest = this.memory.subarray(at, at + this.memory.length / 3);
    await this.overflow.file.append(oldest);
    this.start += oldest.length;
  }
}
