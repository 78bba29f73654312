import type { ViewOptions } from '#shared/api/stored';
import { splitCells } from '#shared/log/columns';
import { findEscapes, rangeWithEscapes, stripEscapes } from '#shared/text/escapes';
import type { Row } from '#shared/api/row';
import type { Segment } from '../../view/layout/segments';
import type { Conversion } from '../log/times';
import { pairSegments, valueSegments } from '../readable/segments';

export type ColumnOptions = NonNullable<ViewOptions['columns']>;

/** The first row of an entry, by its fields. Those that have no column follow the last. */
function fieldCells(row: Row, names: string[], conversion: Conversion | undefined): Segment[][] | undefined {
  const { values = [], start } = row.entry ?? {};
  // A line that is not in the log's format has nothing but a message.
  if (start !== row.offset || (!row.entry!.structured && values.every(({ role }) => role === 'message')))
    return undefined;
  const cells = names.map((): Segment[] => []);
  const extra: Segment[] = [];
  for (const value of values) {
    const cell = cells[names.indexOf(value.name)];
    if (cell?.length === 0) cell.push(...valueSegments(row, value, conversion));
    else extra.push(...pairSegments(row, value));
  }
  return [...cells, extra];
}

/** A quoted cell writes each quote in it twice. */
function unquoted(text: string, { start, end }: Segment): Segment[] {
  if (text[start - 1] !== '"') return [{ start, end }];
  const segments: Segment[] = [];
  for (let at; (at = text.indexOf('""', start)) >= 0 && at + 2 <= end; start = at + 2)
    segments.push({ start, end: at }, { start: at, end: at + 2, text: '"' });
  return [...segments, { start, end }];
}

/** As `Grid.cellsOf`. */
export function cellsOf(
  row: Row,
  format: ColumnOptions['format'],
  names: string[],
  conversion: Conversion | undefined,
): Segment[][] | undefined {
  if (format.kind === 'fields') return fieldCells(row, names, conversion);
  const escapes = findEscapes(row.text);
  const cells = splitCells(stripEscapes(row.text), { format, names })?.map((cell) => rangeWithEscapes(cell, escapes));
  const extra = cells?.slice(names.length).flatMap((cell) => [
    { ...cell, className: 'muted' },
    { start: cell.end, end: cell.end, text: ' ' },
  ]);
  return (
    cells && [
      ...cells.slice(0, names.length).map((cell) => (format.kind === 'delimited' ? unquoted(row.text, cell) : [cell])),
      extra!,
    ]
  );
}
