import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';
import { bomOf, startsWithBom } from '../text/detect-encoding';
import { Outlet, type Write } from './outlet';
import { viewOf } from './records';

const CHUNK_BYTES = 256 * 1024;

/** Writes lines of a text as they are. */
export class LineOutlet extends Outlet {
  /** What every line ends with; and what one is given that does not. */
  private readonly mark: Buffer;
  private readonly ending: Buffer;
  /** Lines are a multiple of this long. One that is cut short would put all that follow it out of step. */
  private readonly width: number;
  private readonly reader: WindowReader;

  constructor(
    private readonly text: TextFile,
    write: Write,
    signal?: AbortSignal,
  ) {
    super(write, signal);
    const { ending, endingName } = text.format;
    const encode = (own: string): Buffer => text.codec.charset.encode(own)!;
    this.mark = encode(ending.kind === 'record' ? '' : ending.kind === 'text' ? ending.text : '\n');
    this.ending = ending.kind === 'auto' && endingName === 'crlf' ? encode('\r\n') : this.mark;
    this.width = ending.kind === 'record' ? ending.size : text.codec.charset.unit;
    this.reader = new WindowReader(text.source, CHUNK_BYTES / 4);
  }

  /** The text's own, or one that UTF-16 and UTF-32 need to be read back for certain. */
  async addBom(): Promise<void> {
    const { source, size, format, codec } = this.text;
    const has = startsWithBom(await source.read(0, Math.min(4, size)), format.encoding);
    if (has || codec.charset.unit > 1) this.addAll(bomOf(format.encoding));
  }

  /**
   * Whole lines. The last gets an ending if it has none, and zeros if it is cut short.
   * @param length Of the lines, if these are only their last bytes.
   */
  addLines(source: DataView, start: number, end: number, length = end - start): void {
    const { mark, width } = this;
    let isEnded = end - start >= mark.length;
    for (let i = 1; isEnded && i <= mark.length; i++) isEnded = source.getUint8(end - i) === mark[mark.length - i];
    this.add(source, start, end);
    if (length % width > 0) this.addAll(Buffer.alloc(width - (length % width)));
    if (!isEnded) this.addAll(this.ending);
  }

  /** @param ends The last line gets an ending if it has none. */
  async copy(range: Range, ends = true): Promise<void> {
    const { end } = range;
    for (let { start } = range, to; start < end; start = to) {
      to = end - start <= CHUNK_BYTES + this.mark.length ? end : start + CHUNK_BYTES;
      const { bytes, startOffset } = await this.reader.cover(start, to);
      if (to === end && ends) this.addLines(viewOf(bytes), start - startOffset, to - startOffset, end - range.start);
      else this.add(viewOf(bytes), start - startOffset, to - startOffset);
      if (this.isFull) await this.flush();
    }
  }

  private addAll(bytes: Buffer): void {
    this.add(viewOf(bytes), 0, bytes.length);
  }
}
