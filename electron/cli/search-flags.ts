import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { compilePattern, escapeRegex, syntaxProblem, withoutFlags, type Pattern } from '#shared/search/pattern';
import { EVERY_ENTRY, EVERY_LINE, type Query } from '#shared/api/query';
import type { FileFlags } from './options';
import { entryTestOf } from './selects';

export interface SearchFlags extends FileFlags {
  regexp?: string[];
  fixedStrings?: boolean;
  ignoreCase?: boolean;
  wordRegexp?: boolean;
  lineRegexp?: boolean;
  invertMatch?: boolean;
  entries?: boolean;
  count?: boolean;
  filesWithMatches?: boolean;
  filesWithoutMatch?: boolean;
  onlyMatching?: boolean;
  quiet?: boolean;
  lineNumber?: boolean;
  byteOffset?: boolean;
  /** Nothing if neither `-H` nor `--no-filename` was given. */
  filename?: boolean;
  color?: 'auto' | 'always' | 'never';
  maxCount?: number;
  afterContext?: number;
  beforeContext?: number;
  context?: number;
  recursive?: boolean;
  text?: boolean;
  messages?: boolean;
}

/** Groups that are referred to by number or by name would get in each other's way. */
const REFERS_TO_GROUPS = /\\[1-9k]|\(\?<[^=!]/;

/** As in grep, a pattern of several lines is several patterns. Each costs a pass, so as many as can be are joined. */
export function patternsOf(texts: string[], flags: SearchFlags): Pattern[] {
  const lines = [...new Set(texts.flatMap((text) => text.split('\n')))];
  const patterns = lines.map((text): Pattern => {
    const wholeWord = Boolean(flags.wordRegexp && !flags.lineRegexp);
    const given = { text, regex: !flags.fixedStrings, matchCase: !flags.ignoreCase, wholeWord };
    compilePattern(given);
    if (!flags.lineRegexp) return given;
    return { ...withoutFlags(given), text: `^(?:${sourceOf(given)})$`, regex: true };
  });
  if (patterns.length === 1) return patterns;
  const joined: Pattern[] = [];
  const others: Pattern[] = [];
  // Of those that match at one place grep takes the longest, and JavaScript the first.
  for (const pattern of patterns.sort((a, b) => b.text.length - a.text.length)) {
    const text = sourceOf(pattern);
    const joins = !(pattern.regex && REFERS_TO_GROUPS.test(text)) && syntaxProblem(text, 'u') === undefined;
    const { matchCase } = withoutFlags(pattern);
    const last = joined.findLast((one) => one.matchCase === matchCase);
    if (!joins || text.length > limits.patternChars) others.push(pattern);
    else if (last && last.text.length + text.length < limits.patternChars) last.text += `|${text}`;
    else joined.push({ ...pattern, text, matchCase, regex: true });
  }
  return [...joined, ...others];
}

function sourceOf(pattern: Pattern): string {
  return pattern.regex ? withoutFlags(pattern).text : escapeRegex(pattern.text);
}

export function queryOf(patterns: Pattern[], flags: SearchFlags): Query {
  const side = flags.invertMatch ? 'none' : patterns.length > 1 ? 'any' : 'all';
  const selected = entryTestOf(flags);
  if (!flags.entries) return { ...EVERY_LINE, [side]: patterns, entry: selected };
  const entry = selected ?? EVERY_ENTRY;
  return {
    ...EVERY_LINE,
    entry: { ...entry, [side]: [...patterns, ...entry[side]], firstLine: reportOf(flags) === 'count' },
  };
}

/** What is written for a file. The order is grep's, for flags that contradict each other. */
export function reportOf(flags: SearchFlags): 'nothing' | 'name' | 'count' | 'lines' {
  if (flags.quiet) return 'nothing';
  return flags.filesWithMatches || flags.filesWithoutMatch ? 'name' : flags.count ? 'count' : 'lines';
}

export function checkFlags(flags: SearchFlags): void {
  if (flags.follow && (reportOf(flags) === 'count' || flags.filesWithoutMatch))
    throw new FathomError('invalid', `${flags.count ? 'A count' : '-L'} has no end to wait for with --follow.`);
}
