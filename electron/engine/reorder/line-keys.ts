import type * as Crypto from 'node:crypto';
import type { Range } from '#shared/range';
import type { BlockReader } from '../scan/block-reader';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';

// Keys by which the lines of two files are told apart. A line's ending is no part of it.

/** A longer line goes by its SHA-256, padded so that no shorter one can be taken for it. */
const WHOLE_BYTES = 512;
const CHUNK_BYTES = 256 * 1024;

export class LineKeys {
  /** @param decodes The other file is in another encoding, so lines are compared as text. */
  constructor(
    private readonly codec: Codec,
    private readonly decodes: boolean,
  ) {}

  /** It lasts until the next read. A line that the window does not hold is read here. */
  of(reader: BlockReader, window: ByteWindow, line: Range): Uint8Array {
    const isHeld = line.end <= window.endOffset;
    const key = isHeld ? this.bytesOf(window, line.start, this.textEnd(window, line)) : undefined;
    if (key && key.length <= WHOLE_BYTES) return key;
    // Loaded here, since it would slow the start of every worker.
    const hash = (require('node:crypto') as typeof Crypto).createHash('sha256');
    let short = Buffer.alloc(0);
    for (const bytes of key ? [key] : this.chunksOf(reader, line)) {
      hash.update(bytes);
      if (short.length <= WHOLE_BYTES) short = Buffer.concat([short, bytes.subarray(0, WHOLE_BYTES + 1)]);
    }
    return short.length <= WHOLE_BYTES ? short : Buffer.concat([hash.digest()], WHOLE_BYTES + 1);
  }

  private *chunksOf(reader: BlockReader, line: Range): Generator<Buffer> {
    const { codec } = this;
    const end = this.textEnd(reader.read(line.end - codec.margin, line.end), line);
    for (let start = line.start, to; start < end; start = to) {
      const window = reader.read(start - codec.margin, start + CHUNK_BYTES + codec.margin);
      const { startOffset } = window;
      to = end - start <= CHUNK_BYTES ? end : startOffset + codec.cutBefore(window, start + CHUNK_BYTES - startOffset);
      yield this.bytesOf(window, start, to);
    }
  }

  private textEnd(window: ByteWindow, line: Range): number {
    const { codec } = this;
    const [start, end] = [Math.max(0, line.start - window.startOffset), line.end - window.startOffset];
    return window.startOffset + (codec.startsLine(window, end) ? codec.breaks.endingStart(window, start, end) : end);
  }

  private bytesOf(window: ByteWindow, start: number, end: number): Buffer {
    const [from, to] = [start - window.startOffset, end - window.startOffset];
    return this.decodes ? Buffer.from(this.codec.decode(window, from, to)) : window.bytes.subarray(from, to);
  }
}
