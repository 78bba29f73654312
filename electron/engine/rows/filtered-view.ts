import type { Direction } from '#shared/range';
import type { Row } from '#shared/api/row';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { stepLines, withContext, type ContextOptions } from '../search/context';
import type { Search } from '../search/search';
import { withLines } from '../search/with-lines';
import { WindowReader } from '../source/byte-window';
import type { MeasureRun } from './nul-runs';
import { RowReader } from './row-reader';
import type { Run, View } from './view';
import { rowOfPlacedLine } from './woven-rows';

/** Selected lines lie far apart, so reading ahead of one would mostly be wasted. */
const READ_AHEAD_BYTES = 4096;

/** What is shown besides the lines that a search selects. */
export interface Besides extends Pick<ContextOptions, 'among'> {
  /** Lines around each. */
  context: number;
  /** Rising offsets, each in a line to show. */
  also?: readonly number[];
}

/** The rows of the lines that a search selects. */
export class FilteredView implements View {
  private readonly rows: RowReader;

  constructor(
    private readonly text: TextFile,
    private readonly search: Search,
    private readonly besides: Besides,
    measure: MeasureRun,
    private readonly signal?: AbortSignal,
  ) {
    this.rows = new RowReader(text, measure, new WindowReader(text.source, READ_AHEAD_BYTES));
  }

  async read(offset: number, direction: Direction, count: number, hurry = false): Promise<Run> {
    const { text, search, signal } = this;
    const { context, among, also = [] } = this.besides;
    const rows: Row[] = [];
    const inside = direction > 0 ? offset : Math.min(offset, text.size) - 1;
    if (inside >= text.size || inside < 0) return { rows, exhausted: true };

    // A match a few lines behind the offset may have context that reaches past it.
    const behind = direction > 0 ? -context : context + 1;
    const from = await stepLines(text, inside, behind, { among, signal }, this.rows.reader);
    let stopped = false;
    const stopAtGap = (): boolean => (stopped = hurry || rows.length > 0);
    const ahead = also.filter((other) => other >= from === direction > 0);
    const isExhausted = (): boolean => !stopped;
    const matches = withLines(text, search.lines(from, direction, { signal, expected: count, stopAtGap }), {
      offsets: direction > 0 ? ahead : ahead.reverse(),
      ...{ direction, isExhausted, signal },
    });
    const options = { before: context, after: context, direction, floor: search.query.floor, among, signal };
    for await (const spans of withContext(text, matches, options)) {
      for (const span of spans) {
        const range =
          direction > 0
            ? { start: Math.max(span.start, offset), end: span.end }
            : { start: span.start, end: Math.min(span.end, offset) };
        const found =
          (await rowOfPlacedLine(text, range)) ?? (await this.rows.read(range, direction, count - rows.length));
        rows.push(...found);
        await this.label(direction > 0 ? found : [...found].reverse(), span);
        if (rows.length >= count || found.at(-1)?.nul === 'measuring') return { rows, exhausted: false };
      }
    }
    return { rows, exhausted: isExhausted() };
  }

  /** Rows get their numbers as they are read, from the listing of their block. */
  number(): Promise<void> {
    return Promise.resolve();
  }

  private async label(rows: Row[], span: Span): Promise<void> {
    const first = rows[0];
    if (!first) return;
    const exact = !span.context || first.offset === span.start;
    let line = exact ? span.line : await this.text.lines.knownNumberAt(first.offset);
    for (const row of rows) {
      if (span.context) row.context = true;
      if (line !== undefined) row.line = row === first || row.continued ? line : ++line;
    }
  }
}
