/** A stream of chunks, for a parser that wants a few bytes at a time. */
export class ByteQueue {
  /** How many bytes have been taken. */
  offset = 0;
  private readonly chunks: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** How many bytes can be taken without waiting. */
  get inHand(): number {
    return this.held.length;
  }

  /** All the bytes in hand, which are at least `length` unless the stream ends first. */
  async peek(length: number): Promise<Buffer> {
    for (let next; this.held.length < length && !(next = await this.chunks.next()).done;) {
      this.held = this.held.length > 0 ? Buffer.concat([this.held, next.value]) : next.value;
    }
    return this.held;
  }

  /** Removes `length` bytes from the front; with no length, as many as are at hand. */
  async take(length?: number): Promise<Buffer> {
    const taken = (await this.peek(length ?? 1)).subarray(0, length);
    this.held = this.held.subarray(taken.length);
    this.offset += taken.length;
    return taken;
  }

  async skipWhile(skips: (byte: number) => boolean): Promise<void> {
    for (let bytes; (bytes = await this.peek(1)).length > 0;) {
      const kept = bytes.findIndex((byte) => !skips(byte));
      await this.take(kept < 0 ? bytes.length : kept);
      if (kept >= 0) return;
    }
  }

  /** Takes all that is left, as it comes. */
  async *rest(): AsyncGenerator<Buffer> {
    for (let chunk; (chunk = await this.take()).length > 0;) yield chunk;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
