import { clamp } from '#shared/range';
import { byteAt, indexAt, type Row } from '#shared/text/row';
import type { Geometry } from '../layout/geometry';
import { clipPieces, columnAt, indexAtColumn } from '../layout/pieces';
import { type RowWindow } from '../scroller/row-window';

/** The gap between characters that is nearest to a column of the screen line at `y`. */
export function offsetAtCell(
  window: RowWindow,
  geometry: Geometry,
  y: number,
  column: number,
): { row: Row; offset: number } | undefined {
  const index = window.indexAt(y);
  const row = window.rows[index];
  if (!row) return undefined;
  if (y < 0) return { row, offset: row.offset };
  if (y >= window.tops.at(-1)!) return { row, offset: row.end };
  const { pieces, breaks, width } = geometry.layoutOf(row);
  if (row.nul) return { row, offset: column < width / 2 ? row.offset : row.end };
  const line = clamp(Math.floor((y - window.tops[index]!) / geometry.lineHeight), 0, breaks.length - 1);
  const onLine = clipPieces(pieces, { start: breaks[line]!, end: breaks[line + 1] ?? Infinity });
  return { row, offset: byteAt(row, indexAtColumn(onLine, breaks[line]! + column)) };
}

/** The column of an offset within its screen line. */
export function columnOnLine(row: Row, geometry: Geometry, offset: number): number {
  const { pieces, breaks } = geometry.layoutOf(row);
  const column = columnAt(pieces, indexAt(row, offset));
  return column - breaks.findLast((start) => start <= column)!;
}
