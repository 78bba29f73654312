import type { Range } from '#shared/range';
import type { BlockReader } from '../scan/block-reader';
import type { Geometry } from '../scan/geometry';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { Prefilter } from './prefilter';
import type { Term } from './term';

/** Text before a piece, so that `^` fails there and lookbehind and word edges work. */
const LEAD_BYTES = 256;

/** A stretch of a line in which matches may start, with text on both sides for them to run into. */
export interface Stretch {
  window: ByteWindow;
  /** Indexes: the lead starts at `lead`, the stretch runs from `start` to `end`, and the overlap ends at `reach`. */
  lead: number;
  start: number;
  end: number;
  reach: number;
  /** The offset of the next line, if this line ends by `reach`. */
  lineEnd?: number;
}

/** Reads one line of any length, a bounded stretch at a time. */
export class Stretches {
  /** The length of a stretch of a line that is too long to be tested whole. */
  readonly stretchBytes: number;
  private readonly prefilters = new Map<Term, Prefilter | undefined>();

  constructor(
    readonly codec: Codec,
    private readonly geometry: Geometry,
    readonly rawEscapes: boolean,
  ) {
    this.stretchBytes = Math.ceil(geometry.regexLineBytes / 4);
  }

  /** The number of the stretch of a line that holds an offset. */
  stretchAt(line: Range, offset: number): number {
    return Math.floor((Math.max(line.start, Math.min(offset, line.end - 1)) - line.start) / this.lengthIn(line));
  }

  /** A line that can be tested whole is one stretch. */
  lengthIn({ start, end }: Range): number {
    return end - start <= this.geometry.regexLineBytes ? this.geometry.regexLineBytes : this.stretchBytes;
  }

  /** A stretch without the text around it, or nothing outside the line. */
  piece(reader: BlockReader, line: Range, number: number): (Range & { window: ByteWindow }) | undefined {
    const offset = line.start + number * this.lengthIn(line);
    if (number < 0 || offset >= line.end) return undefined;
    const { window, start, end, reach } = this.read(reader, line.start, offset, this.lengthIn(line));
    return { window, start: offset - window.startOffset < reach || number === 0 ? start : end, end };
  }

  mayMatch(term: Term, { window, start, reach }: Stretch): boolean {
    if (!this.prefilters.has(term)) this.prefilters.set(term, Prefilter.for([term], this.codec));
    const prefilter = this.prefilters.get(term);
    prefilter?.begin(window);
    return !prefilter || prefilter.next(window, start, reach) >= 0;
  }

  read(reader: BlockReader, lineStart: number, offset: number, length: number): Stretch {
    const { codec } = this;
    const overlap = this.geometry.regexMatchBytes;
    const window = reader.read(offset - LEAD_BYTES - codec.margin, offset + length + overlap + codec.margin);
    const first = Math.max(0, lineStart - window.startOffset);
    const index = offset - window.startOffset;
    const limit = Math.min(window.bytes.length, index + length + overlap);
    const lineBreak = codec.breaks.next(window, index, Math.min(window.bytes.length, limit + codec.endingBytes));
    const ends = lineBreak >= 0 || window.startOffset + limit === reader.size;
    const cut = (at: number): number => (at <= first ? first : Math.max(first, codec.cutBefore(window, at)));
    const reach = lineBreak >= 0 ? codec.breaks.endingStart(window, first, lineBreak) : ends ? limit : cut(limit);
    return {
      window,
      lead: cut(index - LEAD_BYTES),
      start: cut(index),
      end: index + length < reach ? cut(index + length) : reach,
      reach,
      lineEnd: ends ? window.startOffset + (lineBreak >= 0 ? lineBreak : limit) : undefined,
    };
  }
}
