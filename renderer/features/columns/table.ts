import type { ViewOptions } from '#shared/api/stored';
import { describeTable, type Table } from '#shared/log/columns';
import { stripEscapes } from '#shared/text/escapes';
import type { Page } from '#shared/text/row';
import { callThroughChanges } from '../../base/client';
import { report } from '../../base/toast';
import { gridColumns, type Grid } from '../../view/layout/row-layout';
import type { Pane } from '../../view/pane/pane';
import { WHOLE_TEXT } from '../../view/pane/views';
import { setOptions, type Session, type TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';

export type ColumnOptions = NonNullable<ViewOptions['columns']>;

/** The names and widths of the columns, once the file has been sampled in the chosen format. */
export const columnsPart = statePart<{ table?: Table }>({});

const SAMPLE_ROWS = 100;
/** Below this size a file is sampled again whenever it grows; above it, whenever it has doubled. */
const SETTLED_BYTES = 64 * 1024;

/** The first lines of the file, which hold its header, and some from its middle and end, where numbers are longer. */
export async function sampleLines(session: Session, signal?: AbortSignal): Promise<string[]> {
  const rowsOf = { tab: session.tab.id, view: WHOLE_TEXT, before: SAMPLE_ROWS, after: SAMPLE_ROWS };
  const { size } = session.get().file;
  const read = (offset: number): Promise<Page> => callThroughChanges('rows', { ...rowsOf, offset }, signal);
  const pages = await Promise.all([0, Math.floor(size / 2), size].map(read));
  const rows = new Map(pages.flatMap((page) => page.rows).map((row) => [row.offset, row]));
  return [...rows.values()].filter((row) => !row.continued && !row.nul).map(({ text }) => stripEscapes(text));
}

export function changeColumns(session: Session, change: Partial<ColumnOptions>): void {
  const { columns } = session.get().options;
  if (columns) setOptions(session, { columns: { ...columns, ...change } });
}

export function setColumnFormat(session: Session, format: ColumnOptions['format']): void {
  setOptions(session, { columns: { format, hidden: [], widths: [] }, hex: false });
}

export function gridOf(state: TextState): Grid | undefined {
  const { table } = columnsPart.of(state);
  const { columns } = state.options;
  return table && columns && { table, columns: gridColumns(table, columns.hidden, columns.widths) };
}

export function trackTable({ session, scroller }: Pane): void {
  whenChanged(
    session,
    ({ options }) => options.columns?.format,
    () => scroller.scrollSidewaysTo(0),
  );
  whenChanged(
    session,
    ({ options, file }) => {
      const format = options.columns?.format;
      return (
        format && {
          format,
          text: [
            file.generation,
            file.format.encoding,
            file.format.endingName,
            file.size < SETTLED_BYTES ? file.size : -Math.floor(Math.log2(file.size)),
          ],
        }
      );
    },
    (wanted, signal) => {
      if (wanted)
        sampleLines(session, signal).then(
          (lines) => columnsPart.set(session, { table: describeTable(wanted.format, lines) }),
          report,
        );
      else columnsPart.set(session, { table: undefined });
    },
  );
}
