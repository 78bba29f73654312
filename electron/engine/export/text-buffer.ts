/** Text waits until there is this much, since each conversion has a cost of its own. More would outlive V8's nursery. */
const PENDING_CHARS = 8192;

/** Gathers text as UTF-8. */
export class TextBuffer {
  private bytes = Buffer.allocUnsafe(64 * 1024);
  private used = 0;
  private pending = '';

  addText(text: string): void {
    if ((this.pending += text).length >= PENDING_CHARS) this.flush();
  }

  /** In bytes. */
  get length(): number {
    this.flush();
    return this.used;
  }

  /** Drops what has been added since it had this length. */
  cutTo(length: number): void {
    [this.used, this.pending] = [length, ''];
  }

  /** Gives what has been added, and starts afresh. */
  take(): Uint8Array {
    this.flush();
    const taken = new Uint8Array(this.bytes.subarray(0, this.used));
    this.used = 0;
    return taken;
  }

  private flush(): void {
    const needed = this.used + 3 * this.pending.length;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * needed);
    if (this.pending) this.used += this.bytes.write(this.pending, this.used);
    this.pending = '';
  }
}
