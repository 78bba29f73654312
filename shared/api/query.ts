import type { ShownZone } from '../log/calendar';
import type { FieldTest } from '../log/field-test';
import type { Level } from '../log/level';
import type { Pattern } from '../search/pattern';

export interface Terms<Term> {
  /** Each must match. */
  all: Term[];
  /** One must match, unless there are none. */
  any: Term[];
  none: Term[];
}

/** Times as the user writes them. Both ends are included. */
export interface TimeSpan {
  since?: string;
  until?: string;
  /** A time of day alone means the day that the log has at this offset. */
  near?: number;
  /** The zone of a time that is given without one. */
  zone?: ShownZone;
}

/** What a line's entry must be like. A pattern matches an entry if it matches any of its lines. */
export interface EntryTest extends Terms<Pattern | FieldTest> {
  /** The least. */
  level?: Level;
  span?: TimeSpan;
  /** Selects only the line that starts the entry. */
  firstLine?: boolean;
}

/** Tests of a line by itself. The first of `all` is the one whose matches "next" and "previous" visit. */
export interface LineQuery extends Terms<Pattern> {
  /** Escapes are on show, so they are part of the text. */
  rawEscapes: boolean;
  /** Lines that start before this byte are never selected. */
  floor: number;
}

/** Which lines to select. A search, a stack of filters and "next error" are all queries. */
export interface Query extends LineQuery {
  entry?: EntryTest;
}

export const EVERY_LINE: LineQuery = { all: [], any: [], none: [], rawEscapes: false, floor: 0 };
export const EVERY_ENTRY: EntryTest = { all: [], any: [], none: [] };

/** The lines that a query does not exclude, if it excludes any. Its context is taken from those. */
export function unexcluded({ none, entry, rawEscapes, floor }: Query): Query | undefined {
  const ofEntries = entry?.none.length ? { ...EVERY_ENTRY, none: entry.none } : undefined;
  return none.length > 0 || ofEntries ? { all: [], any: [], none, entry: ofEntries, rawEscapes, floor } : undefined;
}

export function termsOf<Term>({ all, any, none }: Terms<Term>): Term[] {
  return [...all, ...any, ...none];
}

export interface SearchStatus {
  /** Matching lines found so far. */
  count: number;
  /** The share of the file that has been scanned, from 0 to 1. */
  progress: number;
  /** If edges were given: the matching lines that start from each and before the next. */
  spread?: number[];
  /**
   * If asked for: offsets with equal numbers of matching lines between them, from the first line to the end of the last.
   * What has yet to be scanned is taken to be like the rest. Empty while nothing matches.
   */
  quantiles?: number[];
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
