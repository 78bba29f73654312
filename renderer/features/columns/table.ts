import type { Column } from '#shared/api/requests';
import { describeTable, splitCells, suitedWidth } from '#shared/log/columns';
import { stripEscapes } from '#shared/text/escapes';
import type { Page, Row } from '#shared/api/row';
import { callThroughChanges } from '../../base/client';
import { report } from '../../base/toast';
import { COLUMN_GAP, type Grid, type GridColumn } from '../../view/layout/row-layout';
import type { Pane } from '../../view/pane/pane';
import { WHOLE_TEXT } from '../../view/pane/views';
import { setOptions, type Session, type TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';
import { conversionOf } from '../log/times';
import { cellsOf, type ColumnOptions } from './cells';

interface SampledTable {
  format: ColumnOptions['format'];
  names: string[];
  /** The width in characters that suits each column. */
  widths: number[];
  /** The end of the first line, if all that it holds is those names. */
  headerEnd?: number;
}

/** The names and widths of the columns, once the file has been sampled in the chosen format. */
export const columnsPart = statePart<{ table?: SampledTable }>({});

const SAMPLE_ROWS = 100;
/** Below this size a file is sampled again whenever it grows; above it, whenever it has doubled. */
const SETTLED_BYTES = 64 * 1024;

/** The columns on show: those that the user set up, or else those of a file that is a table. */
export function columnsOf({ options, file }: TextState): ColumnOptions | undefined {
  const layout = file.log?.layout;
  if (options.raw) return undefined;
  if (options.columns || layout?.kind !== 'delimited') return options.columns;
  return { format: { kind: 'delimited', delimiter: layout.delimiter }, hidden: [], widths: [] };
}

/** The first lines of the file, which hold its header, and some from its middle and end, where numbers are longer. */
export async function sampleRows(session: Session, signal?: AbortSignal): Promise<Row[]> {
  const rowsOf = {
    tab: session.tab.id,
    view: WHOLE_TEXT,
    shape: { joined: true },
    before: SAMPLE_ROWS,
    after: SAMPLE_ROWS,
  };
  const { size } = session.get().file;
  const read = (offset: number): Promise<Page> => callThroughChanges('rows', { ...rowsOf, offset }, signal);
  const pages = await Promise.all([0, Math.floor(size / 2), size].map(read));
  const rows = new Map(pages.flatMap((page) => page.rows).map((row) => [row.offset, row]));
  return [...rows.values()].filter((row) => !row.continued && !row.nul);
}

export const linesOf = (rows: Row[]): string[] => rows.map(({ text }) => stripEscapes(text));

export function changeColumns(session: Session, change: Partial<ColumnOptions>): void {
  const columns = columnsOf(session.get());
  if (columns) setOptions(session, { columns: { ...columns, ...change } });
}

export function setColumnFormat(session: Session, format: ColumnOptions['format']): void {
  setOptions(session, { columns: { format, hidden: [], widths: [] }, hex: false, raw: false });
}

/** The indexes of all the columns, from left to right. */
export function orderOf({ order = [] }: ColumnOptions, count: number): number[] {
  return [...new Set([...order.filter((index) => index < count), ...Array(count).keys()])];
}

/** The log's names for its columns, if it is a table with the same delimiter. */
function namesOfOwnTable({ file }: TextState, format: ColumnOptions['format']): string[] | undefined {
  const layout = file.log?.layout;
  const isOwn = layout?.kind === 'delimited' && format.kind === 'delimited' && format.delimiter === layout.delimiter;
  return isOwn ? layout.names : undefined;
}

/** What the engine takes for a column on show: the log's own field where it is one. */
export function columnAt(state: TextState, index: number): Column {
  const { format, names, headerEnd } = columnsPart.of(state).table!;
  const name = names[index]!;
  const isNamedOnce = names.indexOf(name) === names.lastIndexOf(name);
  if (format.kind === 'fields' || (namesOfOwnTable(state, format) && isNamedOnce)) return { name };
  if (format.kind === 'json' && state.file.log?.names.includes(name)) return { name };
  return { name, cell: { format, names, index, headerEnd } };
}

/** Puts a column where another is. */
export function moveColumn(session: Session, index: number, to: number): void {
  const state = session.get();
  const order = orderOf(columnsOf(state)!, columnsPart.of(state).table!.names.length);
  const place = order.indexOf(to);
  order.splice(place, 0, ...order.splice(order.indexOf(index), 1));
  changeColumns(session, { order });
}

export function gridOf(state: TextState): Grid | undefined {
  const { table } = columnsPart.of(state);
  const options = columnsOf(state);
  if (!table || !options) return undefined;
  const { format, names } = table;
  const conversion = conversionOf(state);
  let next = 0;
  const columns = orderOf(options, names.length)
    .filter((index) => !options.hidden.includes(index))
    .map((index): GridColumn => {
      const placed = { index, column: next, width: options.widths[index] || table.widths[index]! };
      next += placed.width + COLUMN_GAP;
      return placed;
    });
  const grid = { format, conversion, names, columns, cellsOf: (row: Row) => cellsOf(row, format, names, conversion) };
  return grid;
}

function tableOf(state: TextState, format: ColumnOptions['format'], rows: Row[]): SampledTable {
  if (format.kind !== 'fields') {
    const lines = linesOf(rows);
    const table = describeTable(format, lines, namesOfOwnTable(state, format));
    const [first = ''] = lines;
    const cells = format.kind === 'json' ? undefined : splitCells(first, table);
    const names = cells?.map(({ start, end }) => first.slice(start, end).trim());
    // Columns with no names are numbered, and a file with nothing but its header must not seem empty.
    const isHeader = rows.length > 1 && table.names[0] !== '1' && names?.join('\n') === table.names.join('\n');
    return { ...table, headerEnd: isHeader ? rows[0]!.end : undefined };
  }
  const { names } = format;
  const cells = rows.map((row) => cellsOf(row, format, names, conversionOf(state)));
  const lengthsAt = (index: number): number[] =>
    cells.map((row) =>
      (row?.[index] ?? []).reduce((sum, { start, end, text }) => sum + (text?.length ?? end - start), 0),
    );
  return { format, names, widths: names.map((name, index) => suitedWidth(name, lengthsAt(index))) };
}

export function trackTable({ session, scroller }: Pane): void {
  whenChanged(
    session,
    (state) => columnsOf(state)?.format,
    () => scroller.scrollSidewaysTo(0),
  );
  whenChanged(
    session,
    (state) => {
      const { file } = state;
      const format = columnsOf(state)?.format;
      const size = file.size < SETTLED_BYTES ? file.size : -Math.floor(Math.log2(file.size));
      return (
        format && {
          format,
          text: [
            file.generation,
            file.format.encoding,
            file.format.endingName,
            file.log?.choice,
            state.options.zone,
            size,
          ],
        }
      );
    },
    (wanted, signal) => {
      if (!wanted) return columnsPart.set(session, { table: undefined });
      sampleRows(session, signal).then(
        (rows) => columnsPart.set(session, { table: tableOf(session.get(), wanted.format, rows) }),
        report,
      );
    },
  );
  // Columns that came from one format's fields make way for those of the format that the user has chosen since, or
  // that the file has been rotated to.
  const kindOf = ({ file: { log } }: TextState): string | undefined =>
    log && log.names.length > 1 ? JSON.stringify([log.name, log.choice]) : undefined;
  let kind = kindOf(session.get());
  whenChanged(session, kindOf, (next) => {
    const { file, options } = session.get();
    const format = options.columns?.format;
    const changed = kind !== undefined && next !== undefined && kind !== next;
    kind = next ?? kind;
    if (changed && format?.kind === 'fields' && format.names.join() !== file.log!.names.join())
      setColumnFormat(session, { kind: 'fields', names: file.log!.names });
  });
}
