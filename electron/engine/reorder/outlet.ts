import { cancelled } from '#shared/errors';
import { copyShort, viewOf } from './records';

export type Write = (bytes: Buffer) => Promise<void>;

/** Between two writes this thread does nothing else, so this is also how long a window waits. */
const BATCH_BYTES = 512 * 1024;

/** Gathers small pieces for one write, which goes on while the next are gathered. */
export class Outlet {
  private buffers = [0, 1].map(() => Buffer.allocUnsafe(2 * BATCH_BYTES)) as [Buffer, Buffer];
  private view = viewOf(this.buffers[0]);
  private length = 0;
  private writing = Promise.resolve();

  constructor(
    private readonly write: Write,
    private readonly signal?: AbortSignal,
  ) {}

  get isFull(): boolean {
    return this.length >= BATCH_BYTES;
  }

  add(source: DataView, start: number, end: number): void {
    const length = this.length + end - start;
    if (length > this.view.byteLength) this.view = viewOf((this.buffers[0] = Buffer.concat([this.buffers[0]], length)));
    copyShort(source, start, end, this.view, this.length);
    this.length = length;
  }

  async flush(): Promise<void> {
    await this.writing;
    if (this.signal?.aborted) throw cancelled();
    this.writing = this.write(this.buffers[0].subarray(0, this.length));
    // Its failure is thrown at the next flush.
    this.writing.catch(() => undefined);
    this.view = viewOf(this.buffers.reverse()[0]!);
    this.length = 0;
  }

  /** Writes what `fill` adds. No write is under way when it has ended, however that was. */
  async drain(fill: () => Promise<void>): Promise<void> {
    try {
      await fill();
      await this.flush();
      await this.writing;
    } finally {
      await this.writing.catch(() => undefined);
    }
  }
}
