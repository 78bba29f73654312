import type { Level } from '../log/level';
import type { Pattern } from './pattern';

export interface LevelTest {
  atLeast: Level;
  /** Also select the lines that follow in the same entry, such as a stack trace. */
  wholeEntry: boolean;
  /** The timestamp format that marks the start of an entry. Without one, a level marks it. */
  timeFormat?: string;
}

/** Which lines to select. A search, a stack of filters and "next error" are all queries. */
export interface Query {
  /** Each must match. The first is the one whose matches "next" and "previous" visit. */
  all: Pattern[];
  /** One must match, unless there are none. */
  any: Pattern[];
  none: Pattern[];
  level?: LevelTest;
  /** Escapes are on show, so they are part of the text. */
  rawEscapes: boolean;
  /** Lines that start before this byte are never selected. */
  floor: number;
}

export const EVERY_LINE: Query = { all: [], any: [], none: [], rawEscapes: false, floor: 0 };

export interface SearchStatus {
  /** Matching lines found so far. */
  count: number;
  /** The share of the file that has been scanned, from 0 to 1. */
  progress: number;
  /** Matching lines in each of a fixed number of equal parts of the file. */
  bins: number[];
  /** A regex met a line that is too long to be tested whole. */
  limited: boolean;
}

export interface Hit {
  /** The byte range of the match. */
  start: number;
  end: number;
  /** The search went past one end of the file and came round from the other. */
  wrapped: boolean;
}
