import type { Reading } from '../regex/automaton';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { LineDecoder } from '../text/line-decoder';
import { LineList } from './line-list';
import { LINES_PER_CHECK, type LineTest } from './line-test';
import { Prefilter } from './prefilter';

/** Does what `LineSieve` does for any encoding and ending, by decoding each line that may match. */
export class DecodingSieve {
  private readonly prefilter?: Prefilter;
  /** The prefilter is of the only test, so a certain hit settles it. */
  private readonly trustsHits: boolean;
  private tested = 0;

  constructor(
    private readonly codec: Codec,
    private readonly test: LineTest,
    private readonly reading: Reading,
  ) {
    const required = [...test.all.map((term) => [term]), test.any];
    this.prefilter = required.map((terms) => Prefilter.for(terms, codec)).find(Boolean);
    this.trustsHits = test.terms.length === 1 || test.terms.length === test.any.length;
  }

  select(window: ByteWindow, from: number, to: number): LineList {
    const { prefilter, test } = this;
    const { breaks } = this.codec;
    const decoder = new LineDecoder(this.codec, window, this.reading.rawEscapes);
    const list = new LineList(window.startOffset);
    prefilter?.begin(window);
    for (let hit, end; from < to && (hit = prefilter ? prefilter.next(window, from, to) : from) >= 0; from = end) {
      const certain = prefilter ? this.trustsHits && prefilter.isCertain : test.terms.length === 0;
      const start = hit > from ? Math.max(from, breaks.previous(window, from, hit)) : from;
      const lineBreak = breaks.next(window, hit, to);
      end = lineBreak < 0 ? to : lineBreak;
      if (!certain && ++this.tested % LINES_PER_CHECK === 0) this.reading.checkIn();
      if (certain || this.accepts(decoder.text(start, lineBreak < 0 ? to : breaks.endingStart(window, start, end))))
        list.add(window.startOffset + start, window.startOffset + end);
    }
    return list;
  }

  private accepts(line: string): boolean {
    return this.test.acceptsIf((term) => term.test(line));
  }
}
