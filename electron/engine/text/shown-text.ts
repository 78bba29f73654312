import type { Range } from '#shared/range';
import { findEscapes, stripEscapes } from '#shared/text/escapes';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from './codec';

/** A stretch of a line as patterns see it, and the way back from its characters to the file. */
export class ShownText {
  readonly text: string;
  private readonly decoded: ReturnType<Codec['decodeWithOffsets']>;
  /** For each character that is shown: where its bytes start and where they end, from the start of the stretch. */
  private places?: Int32Array;

  constructor(
    codec: Codec,
    window: ByteWindow,
    { start, end }: Range,
    private readonly rawEscapes: boolean,
  ) {
    this.decoded = codec.decodeWithOffsets(window, start, end);
    this.text = rawEscapes ? this.decoded.text : stripEscapes(this.decoded.text);
  }

  /** The offset of the character at an index, past any escape before it. */
  startOf(index: number): number {
    return this.offsetOf(index, 2 * index);
  }

  /** The offset at which the text before an index ends, short of any escape after it. */
  endOf(index: number): number {
    return index === 0 ? this.decoded.offset : this.offsetOf(index, 2 * index - 1);
  }

  rangeOf({ start, end }: Range): Range {
    return { start: this.startOf(start), end: start === end ? this.startOf(start) : this.endOf(end) };
  }

  private offsetOf(index: number, place: number): number {
    const { offset, text, widths } = this.decoded;
    if (typeof widths === 'number' && text.length === this.text.length) return offset + index * widths;
    return offset + (this.places ??= this.measure())[place]!;
  }

  private measure(): Int32Array {
    const { text, widths } = this.decoded;
    const escapes = this.rawEscapes ? [] : findEscapes(text);
    const places = new Int32Array(2 * this.text.length + 1);
    let [at, filled, escape] = [0, 0, 0];
    for (let i = 0; i < text.length; i++) {
      const width = typeof widths === 'number' ? widths : widths.charCodeAt(i) - 48;
      if (i === escapes[escape]?.end) escape++;
      if (i < (escapes[escape]?.start ?? Infinity)) {
        places[filled++] = at;
        places[filled++] = at + width;
      }
      at += width;
    }
    places[filled] = at;
    return places;
  }
}
