import { compilePattern, withoutFlags, type Pattern } from '#shared/search/pattern';
import type { Query } from '#shared/search/query';

export interface Term {
  pattern: Pattern;
  regex: RegExp;
}

/** The patterns of a query, compiled. */
export class LineTest {
  readonly all: Term[];
  readonly any: Term[];
  readonly none: Term[];

  constructor(query: Query) {
    const compile = (pattern: Pattern): Term => ({ pattern: withoutFlags(pattern), regex: compilePattern(pattern) });
    this.all = query.all.map(compile);
    this.any = query.any.map(compile);
    this.none = query.none.map(compile);
  }

  get terms(): Term[] {
    return [...this.all, ...this.any, ...this.none];
  }

  accepts(line: string): boolean {
    for (const { regex } of this.all) if (!regex.test(line)) return false;
    for (const { regex } of this.none) if (regex.test(line)) return false;
    for (const { regex } of this.any) if (regex.test(line)) return true;
    return this.any.length === 0;
  }

  /** The verdict on a line that was tested in pieces, given the terms that were found in it. */
  acceptsFound(found: ReadonlySet<Term>): boolean {
    const has = (term: Term): boolean => found.has(term);
    return this.all.every(has) && !this.none.some(has) && (this.any.length === 0 || this.any.some(has));
  }
}
