import type { Codec } from '../text/codec';
import { Prefilter } from './prefilter';
import type { Term } from './term';

/** A line that is listed in vain costs about as much as to look through so many bytes. */
const LINE_BYTES = 2048;
/** Less waste than this is not worth a second reading of the pattern. */
const SLIGHT_WASTE = 0.25;
/** So much of a measured waste is left after each window, so that a prefilter that has been put by is tried again. */
const FADING = 0.99;

/**
 * The prefilter for some terms. `error.*connect` has two literals that would do, and only the text can say which is the
 * rarer, so the other is tried when one lists many lines in vain. Results are the same with either.
 */
export class PrefilterChoice {
  /** It is made when first wanted. Its waste is the cost of such lines, as a share of the search for them. */
  private spare?: { prefilter?: Prefilter; waste: number };

  private constructor(
    public current: Prefilter,
    private readonly another: () => Prefilter | undefined,
  ) {}

  static for(terms: readonly Term[], codec: Codec): PrefilterChoice | undefined {
    const first = Prefilter.for(terms, codec);
    if (!first) return undefined;
    return new PrefilterChoice(first, () => {
      const second = Prefilter.for(terms, codec, undefined, first.texts);
      return second?.texts.some((text) => !first.texts.includes(text)) ? second : undefined;
    });
  }

  /** In a window of so many bytes, `current` has listed so many lines that did not match. */
  note(lines: number, bytes: number): void {
    const waste = (lines * LINE_BYTES) / bytes;
    if (waste < SLIGHT_WASTE) return;
    this.spare ??= { prefilter: this.another(), waste: 0 };
    const { prefilter } = this.spare;
    if (prefilter && 2 * (this.spare.waste *= FADING) < waste)
      [this.current, this.spare] = [prefilter, { prefilter: this.current, waste }];
  }
}
