import { copyBytes } from '../base/copy-bytes';

/** Memory that a worker fills and the main thread reads, and then hands back. Fresh memory would cost a fault a page. */
export class Shelf {
  bytes: Buffer;
  /** How many bytes are filled. */
  length = 0;

  constructor(memory = new SharedArrayBuffer(0)) {
    this.bytes = Buffer.from(memory);
  }

  /** Makes room for so many more bytes. */
  reserve(room: number): void {
    if (this.length + room <= this.bytes.length) return;
    const filled = this.bytes.subarray(0, this.length);
    const memory = new SharedArrayBuffer(2 ** Math.max(16, Math.ceil(Math.log2(this.length + room))));
    this.bytes = Buffer.from(memory);
    copyBytes(filled, this.bytes, 0);
  }

  add(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    copyBytes(bytes, this.bytes, this.length);
    this.length += bytes.length;
  }

  /** Gives the new length. */
  addText(text: string): number {
    this.reserve(3 * text.length);
    return (this.length += this.bytes.write(text, this.length));
  }
}
