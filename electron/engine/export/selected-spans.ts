import { termsOf } from '#shared/api/query';
import type { Range } from '#shared/range';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import { stepLines, withContext } from '../search/context';
import type { Search } from '../search/search';
import { isPattern, type Selector } from '../search/selector';
import { streamMatches } from '../search/stream-matches';
import { withLines } from '../search/with-lines';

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

export interface SpanOptions {
  numbered?: boolean;
  signal?: AbortSignal;
  onProgress?: (offset: number) => void;
}

/** The parts of a range that a view shows. */
export async function* selectedSpans(
  text: TextFile,
  { range, filter, header }: Selection,
  options: SpanOptions,
): AsyncGenerator<Span[]> {
  const { numbered, signal, onProgress } = options;
  const { lines, geometry } = text;
  const numberAt = async (offset: number): Promise<number | undefined> =>
    numbered ? lines.numberAt(offset, signal) : undefined;
  if (range.start >= range.end) return;
  if (!filter) return yield [{ ...range, line: await numberAt(range.start) }];

  const { query, context, among, also = [] } = filter;
  const start = await stepLines(text, range.start, -context, { among, signal });
  const end = await stepLines(text, range.end - 1, context + 1, { among, signal });
  const firstNumber = await numberAt(start - (start % geometry.blockBytes));
  const selected = streamMatches(text, query, { range: { start, end }, firstNumber, signal, onProgress });
  const offsets = also.filter((offset) => offset >= start && offset < end);
  const matches =
    offsets.length > 0 ? withLines(text, selected, { offsets, direction: 1, numbered, signal }) : selected;
  for await (const spans of withContext(text, matches, {
    before: context,
    after: context,
    floor: query.floor,
    among,
    signal,
  })) {
    const inside = spans.filter((span) => span.end > range.start && span.start < range.end);
    const [first, last] = [inside[0], inside.at(-1)];
    if (first && first.start < range.start)
      Object.assign(first, { start: range.start, line: await numberAt(range.start) });
    if (last) last.end = Math.min(last.end, range.end);
    if (header && first) {
      yield [{ ...header, line: await numberAt(header.start) }];
      header = undefined;
    }
    yield inside;
  }
}
