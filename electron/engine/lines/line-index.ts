import type { Direction } from '#shared/range';
import type { BlockScan } from '../scan/block-scan';
import type { Tally } from '../scan/tally';
import type { ByteSource } from '../source/byte-source';
import { WindowReader } from '../source/byte-window';
import type { Codec } from '../text/codec';

/** A walk reads this many blocks itself before it turns to the workers, so a short one needs no index. */
const DIRECT_BLOCKS = 4;
/** A walk looks at this much at a time; most end within the first stretch. */
const STRETCH_BYTES = 16 * 1024;

/** Converts between lines and byte offsets, from the number of line breaks in each block. */
export class LineIndex {
  /** Of the line breaks. */
  readonly tally: Tally;

  constructor(
    private readonly source: ByteSource,
    private readonly codec: Codec,
    readonly scan: BlockScan,
    private readonly blockBytes: number,
  ) {
    this.tally = scan;
  }

  /** Line numbers are exact for the offsets below this. */
  get exactBefore(): number {
    return (this.scan.counts.firstUnknown + 1) * this.blockBytes;
  }

  /** The number of the first line that can start in `block`, if the index has got there. */
  numberAtBlock(block: number): number | undefined {
    return block <= this.scan.counts.firstUnknown ? this.scan.counts.sum(0, block) + 1 : undefined;
  }

  /** The number of the line that holds `offset`, if the index has got there. */
  async knownNumberAt(offset: number): Promise<number | undefined> {
    const block = Math.floor(offset / this.blockBytes);
    const [start, end] = [block * this.blockBytes, (block + 1) * this.blockBytes];
    const next = end - offset < offset - start && end <= this.source.size ? this.numberAtBlock(block + 1) : undefined;
    if (next !== undefined) return next - (await this.breaksBetween(offset, end));
    const number = this.numberAtBlock(block);
    return number === undefined ? undefined : number + (await this.breaksBetween(start, offset));
  }

  /** The number of the line that holds `offset`, scanning up to it if need be. */
  async numberAt(offset: number, signal?: AbortSignal): Promise<number> {
    for (;;) {
      await this.scan.completeBefore(Math.floor(offset / this.blockBytes), signal);
      const number = await this.knownNumberAt(offset);
      if (number !== undefined) return number;
    }
  }

  async endsWithLineEnding(size = this.source.size): Promise<boolean> {
    return this.codec.endingBytes > 0 && size > 0 && (await this.breaksBetween(size - 1, size)) > 0;
  }

  /** A last line without an ending counts; nothing after the last ending does. */
  async lineCount(signal?: AbortSignal): Promise<number> {
    const { size } = this.source;
    return size <= this.codec.format.dataStart ? 0 : this.numberAt(size - 1, signal);
  }

  /**
   * The start of the line that is `lines` below the one that holds `offset`, or above it if negative.
   * Past the ends it gives the start of the text or the size of the file.
   */
  async step(
    offset: number,
    lines: number,
    signal?: AbortSignal,
    reader = new WindowReader(this.source),
  ): Promise<number> {
    const { dataStart } = this.codec.format;
    const direction: Direction = lines > 0 ? 1 : -1;
    const edge = direction > 0 ? reader.size : Math.min(dataStart, reader.size);
    let left = direction > 0 ? lines : 1 - lines;
    let at = Math.min(reader.size, Math.max(dataStart, offset));

    for (let blocksRead = 0; (edge - at) * direction > 0; blocksRead++) {
      let block = Math.floor((direction > 0 ? at : at - 1) / this.blockBytes);
      if (at % this.blockBytes === 0 && (blocksRead >= DIRECT_BLOCKS || this.scan.counts.isKnown(block))) {
        const { counts } = this.scan;
        ({ block, left } =
          blocksRead >= DIRECT_BLOCKS
            ? await this.scan.seek(block, direction, left, signal)
            : counts.seek(block, direction, left));
        at = (direction > 0 ? block : block + 1) * this.blockBytes;
      }
      const stop =
        direction > 0 ? Math.min(edge, (block + 1) * this.blockBytes) : Math.max(edge, block * this.blockBytes);
      while ((stop - at) * direction > 0) {
        const next = at + direction * Math.min(STRETCH_BYTES, Math.abs(stop - at));
        const window = await reader.cover(Math.min(at, next) - this.codec.breaks.margin, Math.max(at, next));
        const [here, there] = [at - window.startOffset, next - window.startOffset];
        const { breaks } = this.codec;
        let found = direction > 0 ? breaks.next(window, here, there) : breaks.previous(window, there, here);
        while (found >= 0) {
          if (--left === 0) return window.startOffset + found;
          found = direction > 0 ? breaks.next(window, found, there) : breaks.previous(window, there, found - 1);
        }
        at = next;
      }
    }
    return edge;
  }

  /** Counted on this thread, so it serves a text that has been closed. */
  async breaksUpTo(offset: number): Promise<number> {
    let count = 0;
    for (let at = 0; at < offset; at += this.blockBytes)
      count += await this.breaksBetween(at, Math.min(offset, at + this.blockBytes));
    return count;
  }

  /** The line breaks that end after `from` and at or before `to`, which are less than a few blocks apart. */
  async breaksBetween(from: number, to: number, reader = new WindowReader(this.source, 0)): Promise<number> {
    if (to <= from) return 0;
    const window = await reader.cover(from - this.codec.breaks.margin, to);
    return this.codec.breaks.count(
      window,
      from - window.startOffset,
      Math.min(to, window.endOffset) - window.startOffset,
    );
  }
}
