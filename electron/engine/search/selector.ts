import { patternOfTest, type FieldTest } from '#shared/log/field-test';
import { hasLongEntries, type LogFormat } from '#shared/log/format';
import type { Range } from '#shared/range';
import { compilePattern, type Pattern } from '#shared/search/pattern';
import { EVERY_ENTRY, termsOf, type EntryTest, type LineQuery, type Query } from '#shared/api/query';
import type { Log } from '../log/log';
import { resolveSpan, type LogSpan } from '../log/time-span';

export interface EntrySelector extends Omit<EntryTest, 'span'> {
  format: LogFormat;
  span?: LogSpan;
  /** Entries that do not hold this text are of no use, and may be passed over. */
  clue?: string;
}

/** A query as it applies to one file. It holds all that a worker needs. */
export interface Selector extends LineQuery {
  entry?: EntrySelector;
  /** For a woven text: the same query as it applies to each part. */
  parts?: Selector[];
}

export const isPattern = (term: Pattern | FieldTest): term is Pattern => 'text' in term;

const isTelling = (term: Pattern | FieldTest): boolean => !isPattern(term) || term.text !== '' || term.wholeWord;

export async function entrySelectorOf(log: Log, test: EntryTest): Promise<EntrySelector> {
  for (const term of termsOf(test)) {
    const pattern = isPattern(term) ? term : patternOfTest(term);
    if (pattern) compilePattern(pattern);
  }
  // Every line holds the empty text, which is how `fathom search` is asked for all that the flags select.
  return {
    ...test,
    all: test.all.filter(isTelling),
    format: await log.format(),
    span: test.span && (await resolveSpan(log, test.span)),
  };
}

/** @param keepsEntries The caller wants entries, even where each is one line. */
export async function selectorOf(log: Log, { entry, ...lines }: Query, keepsEntries = false): Promise<Selector> {
  const tests = entry && (await entrySelectorOf(log, entry));
  const selector: Selector = tests ? withEntries(lines, tests, keepsEntries) : lines;
  if (!log.parts) return selector;

  const floors = lines.floor > 0 && lines.floor <= log.text.size ? await log.parts.offsetsAt(lines.floor) : undefined;
  const parts = log.parts.formats.map((format, part): Selector => {
    const entry = selector.entry && { ...selector.entry, format, span: selector.entry.span?.parts![part] };
    return { ...selector, floor: floors?.[part] ?? (lines.floor && Number.MAX_SAFE_INTEGER), entry };
  });
  return { ...selector, parts };
}

/** For work that goes entry by entry, whether or not the query tests entries. */
export function entriesOf(log: Log, query: Query): Promise<Selector> {
  return selectorOf(log, { ...query, entry: query.entry ?? EVERY_ENTRY }, true);
}

/** Where each line is an entry, patterns need not know about entries, and that is faster. */
function withEntries(lines: LineQuery, entry: EntrySelector, keepsEntries: boolean): Selector {
  const isOfLines = !hasLongEntries(entry.format) && termsOf(entry).every(isPattern) && !entry.level && !entry.span;
  if (keepsEntries || !isOfLines || lines.any.length > 0) return { ...lines, all: lines.all.filter(isTelling), entry };
  const [all, any, none] = [entry.all, entry.any, entry.none] as [Pattern[], Pattern[], Pattern[]];
  return { ...lines, all: [...lines.all, ...all], any, none: [...lines.none, ...none] };
}

/** As much of a range as the selector's span of time can lie in. */
export function narrowed(range: Range, { entry }: Selector): Range {
  const { start, end } = entry?.span?.range ?? range;
  return { start: Math.max(start, range.start), end: Math.min(end, range.end) };
}
