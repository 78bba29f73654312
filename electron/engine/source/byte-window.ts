import { addressOf, isInKernel, kernel } from '../kernel/kernel';
import type { ByteSource } from './byte-source';

/** A stretch of a file in memory. An *index* counts from the start of the window; an *offset* from that of the file. */
export class ByteWindow {
  /** Where the kernel finds `bytes[0]`, or -1 if they lie outside its memory. */
  readonly address: number;
  private plain?: boolean;

  constructor(
    readonly bytes: Buffer,
    readonly startOffset: number,
  ) {
    this.address = isInKernel(bytes) ? bytes.byteOffset : -1;
  }

  get endOffset(): number {
    return this.startOffset + this.bytes.length;
  }

  /** It is plain ASCII with no ESC. Most text is, and one pass then spares the search for either. */
  get isPlain(): boolean {
    if (this.plain !== undefined) return this.plain;
    const address = addressOf(this.bytes, 0, this.bytes.length);
    return (this.plain = kernel.isPlainWithoutEscape(address, address + this.bytes.length) === 1);
  }

  /** The same, if that pass has been made. */
  get isKnownPlain(): boolean {
    return this.plain === true;
  }

  /** How often `byte` occurs from `from` and before `to`, or -1 unless all there is plain ASCII. */
  countIfPlain(byte: number, from: number, to: number): number {
    const address = addressOf(this.bytes, from, to);
    return kernel.countIfPlain(address + from, address + to, byte);
  }

  /** The first index from `from` and before `to` that holds `byte`, or -1. */
  indexOf(byte: number, from: number, to: number): number {
    if (this.address >= 0) return this.indexOfAddress(kernel.findByte(this.address + from, this.address + to, byte));
    const index = from < to ? this.bytes.subarray(from, to).indexOf(byte) : -1;
    return index < 0 ? -1 : from + index;
  }

  lastIndexOf(byte: number, from: number, to: number): number {
    if (this.address >= 0)
      return this.indexOfAddress(kernel.findLastByte(this.address + from, this.address + to, byte));
    const index = from < to ? this.bytes.subarray(from, to).lastIndexOf(byte) : -1;
    return index < 0 ? -1 : from + index;
  }

  indexOfAddress(address: number): number {
    return address < 0 ? -1 : address - this.address;
  }
}

/** Enough for a few screens of text, so that one request usually takes one read. */
const READ_AHEAD_BYTES = 32 * 1024;

/** Reads for one request. It keeps the last window and sees the file at one size, so it must not outlive the request. */
export class WindowReader {
  readonly size: number;
  private window = new ByteWindow(Buffer.alloc(0), 0);

  constructor(
    private readonly source: ByteSource,
    private readonly readAhead = READ_AHEAD_BYTES,
  ) {
    this.size = source.size;
  }

  /** A window that holds the offsets from `from` to `to`, as far as the file has them. */
  async cover(from: number, to: number): Promise<ByteWindow> {
    if (Math.max(0, from) < this.window.startOffset || Math.min(this.size, to) > this.window.endOffset) {
      const end = Math.min(this.size, to + this.readAhead);
      const start = Math.min(end, Math.max(0, from - this.readAhead));
      this.window = new ByteWindow(await this.source.read(start, end - start), start);
    }
    return this.window;
  }
}
