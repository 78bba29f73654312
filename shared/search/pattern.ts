import { FathomError } from '../errors';
import { limits } from '../limits';
import type { Range } from '../range';
import { findEscapes, rangeWithEscapes, stripEscapes } from '../text/escapes';

export interface Pattern {
  text: string;
  regex: boolean;
  matchCase: boolean;
  wholeWord: boolean;
}

export function literal(text: string): Pattern {
  return { text, regex: false, matchCase: true, wholeWord: false };
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

const UNICODE_WORD = String.raw`[\p{L}\p{M}\p{N}_]`;
/** For the patterns that only compile without the `u` flag: ASCII, and the alphabets and ideographs of the BMP. */
const PLAIN_WORD = String.raw`[\w\xc0-\xd6\xd8-\xf6\xf8-\u1fff\u3040-\ud7ff]`;

/** A regex may start with flags, as in most tools but JavaScript. On one line, only `i` has anything to change. */
export function withoutFlags(pattern: Pattern): Pattern {
  const [flags, on = '', off = ''] =
    (pattern.regex && /^\(\?(?=[-imsu])([imsu]*)(?:-([imsu]+))?\)/.exec(pattern.text)) || [];
  if (!flags) return pattern;
  const matchCase = off.includes('i') || (pattern.matchCase && !on.includes('i'));
  // Each alternative may repeat them.
  return withoutFlags({ ...pattern, text: pattern.text.slice(flags.length).replaceAll(`|${flags}`, '|'), matchCase });
}

/**
 * The one meaning of a pattern, for search, filters and highlights: a JavaScript regex tested on one line at a time.
 * It is read in Unicode mode where it can be; `\-` and a bare `{` fall back to the older syntax.
 */
export function compilePattern(given: Pattern, extraFlags = ''): RegExp {
  if (given.text.length > limits.patternChars) {
    throw new FathomError('too-large', `A pattern has at most ${limits.patternChars} characters.`);
  }
  const pattern = withoutFlags(given);
  // JavaScript accepts grep's named classes, but reads them as a set of letters followed by a bracket.
  if (pattern.regex && /\[\^?\[:(alnum|alpha|blank|digit|lower|punct|space|upper|xdigit):\]/.test(pattern.text)) {
    throw new FathomError(
      'invalid',
      'The pattern is a JavaScript regex: write \\d, \\s or [a-z] for a class like [[:digit:]].',
    );
  }
  const source = pattern.regex ? pattern.text : escapeRegex(pattern.text);
  // Unicode mode folds k and s with the Kelvin sign and the long s, which would keep literals off the fast path.
  const unicode = (pattern.regex || pattern.wholeWord) && syntaxProblem(source, 'u') === undefined;
  const problem = unicode ? undefined : syntaxProblem(source, '');
  if (problem && /\(\?i\)/.test(source))
    throw new FathomError('invalid', 'The pattern is not valid: (?i) goes at its start, and holds for all of it.');
  if (problem) throw new FathomError('invalid', `The pattern is not valid: ${problem}.`);

  const word = unicode ? UNICODE_WORD : PLAIN_WORD;
  const flags = `s${unicode ? 'u' : ''}${pattern.matchCase ? '' : 'i'}${extraFlags}`;
  return new RegExp(pattern.wholeWord ? `(?<!${word})(?:${source})(?!${word})` : source, flags);
}

export function syntaxProblem(source: string, flags: string): string | undefined {
  try {
    new RegExp(source, flags);
    return undefined;
  } catch (error) {
    return (error as Error).message.split(': ').at(-1)?.toLowerCase();
  }
}

/** What is wrong with a pattern, as a sentence. Compiling never runs it, so this is safe on any thread. */
export function patternProblem(pattern: Pattern): string | undefined {
  try {
    compilePattern(pattern);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Every match of a global regex in the text as shown, as ranges of `text` itself. */
export function* matchRanges(regex: RegExp, text: string, rawEscapes: boolean): Generator<Range> {
  const escapes = rawEscapes ? [] : findEscapes(text);
  for (const { index, 0: match } of (escapes.length > 0 ? stripEscapes(text) : text).matchAll(regex)) {
    yield rangeWithEscapes({ start: index, end: index + match.length }, escapes);
  }
}
