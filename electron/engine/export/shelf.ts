import { copyBytes } from '../base/copy-bytes';

/** Memory that a worker fills and the main thread reads, and then hands back. Fresh memory would cost a fault a page. */
export class Shelf {
  bytes: Buffer;
  /** The same memory. */
  private numbers: Int32Array;
  /** How many bytes are filled. */
  length = 0;

  constructor(memory = new SharedArrayBuffer(0)) {
    this.bytes = Buffer.from(memory);
    this.numbers = new Int32Array(memory);
  }

  /** Makes room for so many more bytes. */
  reserve(room: number): void {
    if (this.length + room <= this.bytes.length) return;
    const filled = this.bytes.subarray(0, this.length);
    const memory = new SharedArrayBuffer(2 ** Math.max(16, Math.ceil(Math.log2(this.length + room))));
    [this.bytes, this.numbers] = [Buffer.from(memory), new Int32Array(memory)];
    copyBytes(filled, this.bytes, 0);
  }

  add(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    copyBytes(bytes, this.bytes, this.length);
    this.length += bytes.length;
  }

  addNumbers(numbers: Int32Array): void {
    this.reserve(numbers.byteLength);
    this.numbers.set(numbers, this.length / 4);
    this.length += numbers.byteLength;
  }

  /** Gives the new length. */
  addText(text: string): number {
    this.reserve(3 * text.length);
    return (this.length += this.bytes.write(text, this.length));
  }
}
