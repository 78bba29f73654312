import { textMemory } from '../kernel/kernel';
import { ByteWindow } from '../source/byte-window';
import { fileShrank } from '../source/io-error';
import type { ReadSync } from '../source/source-reader';

/** Reads a file straight into the kernel's memory. Each read overwrites the window before it. */
export class BlockReader {
  private last?: ByteWindow;

  constructor(
    readonly readSync: ReadSync,
    readonly size: number,
    private readonly onRead?: (window: ByteWindow) => void,
  ) {}

  /** The offsets from `from` to `to`, as far as the file has them. */
  read(from: number, to: number): ByteWindow {
    // The system copies faster when both sides are aligned alike.
    const start = Math.max(0, Math.floor(Math.min(from, this.size) / 64) * 64);
    return this.fill(start, 0, to);
  }

  /** Like `read`, but the last window serves if it has those bytes. */
  cover(from: number, to: number): ByteWindow {
    const { last } = this;
    const serves = last && last.startOffset <= Math.max(0, from) && last.endOffset >= Math.min(to, this.size);
    return serves ? last : this.read(from, to);
  }

  /** The same window, read on as far as the offset `to`. Indexes into it stay valid. */
  extend(window: ByteWindow, to: number): ByteWindow {
    return this.fill(window.startOffset, window.bytes.length, to);
  }

  /** Runs work that reads elsewhere, and then puts the bytes of a window back. */
  keeping<T>(window: ByteWindow, work: () => T): T {
    const kept = Buffer.from(window.bytes);
    const result = work();
    kept.copy(window.bytes);
    this.last = window;
    return result;
  }

  /** Another reader has overwritten the last window. */
  forget(): void {
    this.last = undefined;
  }

  /** Reads nothing. A worker takes each read as a sign of life, and as the moment to notice a cancel. */
  checkIn(): void {
    this.readSync(textMemory, 0, 0, 0);
  }

  private fill(startOffset: number, filled: number, to: number): ByteWindow {
    const length = Math.min(to, this.size) - startOffset;
    while (filled < length) {
      const count = this.readSync(textMemory, filled, length - filled, startOffset + filled);
      if (count === 0) throw fileShrank();
      filled += count;
    }
    const window = new ByteWindow(textMemory.subarray(0, filled), startOffset);
    this.onRead?.(window);
    return (this.last = window);
  }
}
