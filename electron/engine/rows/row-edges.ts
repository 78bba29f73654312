import type { Geometry } from '../scan/geometry';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';

/**
 * Where rows start and end, in indexes of a window. Each rule looks only at nearby bytes, so reading forwards,
 * backwards or from a jump gives the same rows. A row starts:
 *
 * - after a line break;
 * - at a cut: a multiple of `rowBytes` with no line break or fold in the `rowBytes` before it and no ending at it,
 *   moved back to the start of a character or an escape;
 * - at each end of a fold: a run of at least `nulFoldBytes` NULs.
 */
export class RowEdges {
  /** What a window must hold on both sides of an index. */
  readonly margin: number;
  private readonly rowBytes: number;
  /** The shortest run that folds; nothing where NULs are part of the file's structure. */
  private readonly zeros?: Buffer;

  constructor(
    private readonly codec: Codec,
    geometry: Geometry,
  ) {
    const { ending } = codec.format;
    const folds = ending.kind === 'auto' || (ending.kind === 'text' && !ending.text.includes('\0'));
    this.zeros = folds ? Buffer.alloc(geometry.nulFoldBytes) : undefined;
    this.rowBytes = geometry.rowBytes;
    this.margin = 4 * geometry.rowBytes + 2 * geometry.nulFoldBytes + codec.margin;
  }

  /** Whether the code unit that holds `index` is in a fold. */
  inFold(window: ByteWindow, index: number): boolean {
    if (!this.zeros || window.bytes[index] !== 0) return false;
    const start = this.alignDown(window, index);
    const { unit } = this.codec.charset;
    return this.firstFold(window, start + unit - this.zeros.length, start + 1) >= 0;
  }

  /** The end of the row that starts at `start`, which is not in a fold. */
  end(window: ByteWindow, start: number): number {
    const reach = Math.min(window.bytes.length, start + 3 * this.rowBytes);
    const lineEnd = this.codec.breaks.next(window, start, reach);
    let end = lineEnd < 0 ? reach : lineEnd;
    for (
      let grid = this.gridBelow(window, start) + this.rowBytes;
      grid < end + this.rowBytes / 2;
      grid += this.rowBytes
    ) {
      const cut = this.cutAt(window, grid);
      if (cut > start) end = Math.min(end, cut);
    }
    const fold = end === lineEnd && end - start < (this.zeros?.length ?? 0) ? -1 : this.firstFold(window, start, end);
    return fold < 0 ? end : fold;
  }

  /** The start of the row that holds `index`, which is not in a fold. */
  start(window: ByteWindow, index: number): number {
    const reach = Math.max(0, this.codec.origin(window), index - 3 * this.rowBytes);
    const lineStart = this.codec.breaks.previous(window, reach, index);
    let start = lineStart < 0 ? reach : lineStart;
    for (let grid = this.gridBelow(window, index + this.rowBytes / 2); grid > start; grid -= this.rowBytes) {
      const cut = this.cutAt(window, grid);
      if (cut <= index) start = Math.max(start, cut);
    }
    if (!this.zeros || (start === lineStart && index - start < this.zeros.length)) return start;
    for (let fold; (fold = this.firstFold(window, start - this.zeros.length + 1, index)) >= 0;) {
      let end = fold + this.zeros.length;
      while (end < index && window.bytes[end] === 0) end++;
      start = Math.max(start, this.alignDown(window, end));
      const next = this.firstFold(window, start, index);
      if (next < 0) break;
      start = next + this.zeros.length;
    }
    return start;
  }

  alignDown(window: ByteWindow, index: number): number {
    return index - ((index - this.codec.origin(window)) % this.codec.charset.unit);
  }

  private gridBelow(window: ByteWindow, index: number): number {
    return index - ((window.startOffset + index) % this.rowBytes);
  }

  /** The index of the cut that belongs to a multiple of `rowBytes`, or -1 if there is none. */
  private cutAt(window: ByteWindow, grid: number): number {
    const { codec } = this;
    const from = grid - this.rowBytes;
    if (from < codec.origin(window) || grid >= window.bytes.length) return -1;
    if (codec.breaks.next(window, from, Math.min(window.bytes.length, grid + codec.endingBytes)) >= 0) return -1;
    if (this.zeros && this.firstFold(window, from - this.zeros.length + 1, grid + 1) >= 0) return -1;
    return codec.cutBefore(window, grid, this.rowBytes / 2 - 4);
  }

  /** The first index from `from` and before `to` at which a whole fold's worth of NULs starts, or -1. */
  private firstFold(window: ByteWindow, from: number, to: number): number {
    const { zeros } = this;
    if (!zeros) return -1;
    const bytes = window.bytes.subarray(0, to + zeros.length - 1);
    let index = Math.max(0, from, this.codec.origin(window));
    if (window.indexOf(0, index, to) < 0) return -1;
    while ((index = bytes.indexOf(zeros, index)) >= 0 && this.alignDown(window, index) !== index) index++;
    return index;
  }
}
