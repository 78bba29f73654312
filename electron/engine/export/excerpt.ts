import type { Range } from '#shared/range';
import { AS_CONTEXT } from '../kernel/layout';
import type { Span } from '../lines/pieces';

/** How the lines of an excerpt are written. */
export interface LineStyle {
  /**
   * `none`: not at all. `exact`: as the file has them. `lines`: in UTF-8, each with an LF.
   * `shown`: in UTF-8 with their own endings, and without escapes unless those are on show.
   */
  form: 'none' | 'exact' | 'lines' | 'shown';
  /** They are made harmless for a terminal. */
  terminal?: boolean;
  /** Each match is a line of its own, and the rest is left out. */
  onlyMatches?: boolean;
  /** The record of each of those has the match's own offset. */
  placesMatches?: boolean;
  coloursMatches?: boolean;
  rawEscapes?: boolean;
}

/** The numbers of a record. Its offsets and its line number count from those that `Made` gives. */
export const RECORD = {
  start: 0,
  end: 1,
  line: 2,
  /** Where what is written of it starts in the file. */
  offset: 3,
  /** Where its text ends. That starts where the last record's ends. */
  textEnd: 4,
  /** `AS_MATCH`, `AS_CONTEXT` or `AS_FURTHER`. */
  role: 5,
  length: 6,
} as const;

/** Lines that a worker has written. The memory is used again once the next batch is asked for. */
export interface Made {
  text: Buffer;
  /** One for each line, if they were asked for. */
  records: Int32Array;
  baseOffset: number;
  baseLine: number;
  /** What the records give for the start of `text`. */
  baseText: number;
}

/** Selected lines and their context. Unless it is `made` it is one span, which is left to its reader. */
export interface Excerpt extends Span {
  made?: Made;
  /** If they were asked for: the time of each line's entry. */
  times?: Float64Array;
}

export function spanAt({ records, baseOffset, baseLine }: Made, at: number): Span {
  return {
    start: baseOffset + records[at + RECORD.start]!,
    end: baseOffset + records[at + RECORD.end]!,
    line: baseLine + records[at + RECORD.line]! || undefined,
    context: records[at + RECORD.role] === AS_CONTEXT,
  };
}

/** The records from one index and before another, with their text. */
export function sliceOf(made: Made, from: number, to: number): Excerpt & { made: Made } {
  const { text, records, baseText } = made;
  const textAt = (at: number): number => (at === 0 ? baseText : records[at - RECORD.length + RECORD.textEnd]!);
  return {
    ...spanAt(made, from),
    end: spanAt(made, to - RECORD.length).end,
    made: {
      ...made,
      text: text.subarray(textAt(from) - baseText, textAt(to) - baseText),
      records: records.subarray(from, to),
      baseText: textAt(from),
    },
  };
}

export const isWithin = (inner: Range, outer: Range): boolean => inner.start >= outer.start && inner.end <= outer.end;
