import { termsOf } from '#shared/api/query';
import type { Range } from '#shared/range';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import { stepLines } from '../search/context';
import type { Search } from '../search/search';
import { isPattern, type Selector } from '../search/selector';
import { RECORD, isWithin, sliceOf, spanAt, type Excerpt, type LineStyle } from './excerpt';
import { Excerpts } from './excerpts';

/** A byte range, and the filter that says which of its lines count. */
export interface Selection {
  range: Range;
  filter?: { query: Selector; context: number; among?: Search; also?: readonly number[] };
  /** The names of a table's columns, to go before the first line that the filter passes. */
  header?: Range;
}

/** Rows of a table that are selected by their values are of little use without the names of the columns. */
export async function withTableHeader(log: Log, selection: Selection): Promise<Selection> {
  const { range, filter } = selection;
  const entry = filter?.query.entry;
  const byValues = entry && (entry.level ?? entry.span ?? !termsOf(entry).every(isPattern));
  const header = byValues && (await log.tableHeader());
  return header ? { filter, header, range: { ...range, start: Math.max(range.start, header.end) } } : selection;
}

export interface SelectOptions {
  style: LineStyle;
  numbered?: boolean;
  signal?: AbortSignal;
  onProgress?: (offset: number) => void;
}

/** The parts of a range that a view shows. What is `made` has records. */
export async function* selectedExcerpts(
  text: TextFile,
  { range, filter, header }: Selection,
  { style, numbered, signal, onProgress }: SelectOptions,
): AsyncGenerator<Excerpt> {
  const { lines } = text;
  const numberAt = numbered ? (offset: number) => lines.numberAt(offset, signal) : undefined;
  if (range.start >= range.end) return;
  if (!filter) return yield { ...range, line: await numberAt?.(range.start) };

  const { query, context, among } = filter;
  const start = await stepLines(text, range.start, -context, { among, signal });
  const end = await stepLines(text, range.end - 1, context + 1, { among, signal });
  const also: Range[] = [];
  for (const offset of filter.also ?? []) {
    if (offset >= (also.at(-1)?.end ?? start) && offset < end)
      also.push({ start: await lines.step(offset, 0, signal), end: await lines.step(offset, 1, signal) });
  }
  const options = { style, recorded: true, numberAt, before: context, after: context, among, also, signal, onProgress };
  for await (const whole of new Excerpts(options).of(text, query, { start, end })) {
    for (const excerpt of clipped(whole, range)) {
      if (header) yield { ...header, line: await numberAt?.(header.start) };
      header = undefined;
      yield excerpt.start === range.start ? { ...excerpt, line: await numberAt?.(range.start) } : excerpt;
    }
  }
}

/** A line that an edge of the range cuts is left to the reader. */
function* clipped(excerpt: Excerpt, range: Range): Generator<Excerpt> {
  const { made, start, end } = excerpt;
  if (isWithin(excerpt, range)) return yield excerpt;
  if (end <= range.start || start >= range.end) return;
  if (!made) return yield { ...excerpt, start: Math.max(start, range.start), end: Math.min(end, range.end) };
  for (let at = 0, to; at < made.records.length; at = to) {
    for (to = at; to < made.records.length && isWithin(spanAt(made, to), range);) to += RECORD.length;
    if (to > at) yield sliceOf(made, at, to);
    else {
      yield* clipped(spanAt(made, at), range);
      to += RECORD.length;
    }
  }
}

/** Neighbours are joined, so that they are read at once. */
export function spansOf({ made, ...span }: Excerpt): Span[] {
  if (!made) return [span];
  const spans: Span[] = [];
  for (let at = 0; at < made.records.length; at += RECORD.length) {
    const [last, next] = [spans.at(-1), spanAt(made, at)];
    if (last?.end === next.start) last.end = next.end;
    else spans.push(next);
  }
  return spans;
}
