import type { Pattern } from '#shared/search/pattern';
import { termsOf, type Terms } from '#shared/api/query';
import type { Reading } from '../regex/automaton';
import { Term } from './term';

/** A pattern is too slow if it takes `limits.patternMs` for this many lines, whatever the size of a block. */
export const LINES_PER_CHECK = 1024;

/** The patterns of a query, compiled. */
export class LineTest {
  readonly all: Term[];
  readonly any: Term[];
  readonly none: Term[];
  readonly terms: Term[];

  constructor(query: Terms<Pattern>, reading: Reading) {
    const compile = (patterns: Pattern[]): Term[] => patterns.map((pattern) => new Term(pattern, reading));
    this.all = compile(query.all);
    this.any = compile(query.any);
    this.none = compile(query.none);
    this.terms = termsOf(this);
  }

  /** The verdict on a line, given which terms it holds. */
  acceptsIf(has: (term: Term) => boolean): boolean {
    return this.all.every(has) && !this.none.some(has) && (this.any.length === 0 || this.any.some(has));
  }
}
