import { splitCells, type Table } from '#shared/log/columns';
import { formatSize } from '#shared/quantities';
import type { Range } from '#shared/range';
import { findEscapes, rangeWithEscapes, stripEscapes } from '#shared/text/escapes';
import { HEX_ROW_BYTES, indexAt, type Row } from '#shared/text/row';
import { clipPieces, placeText, type Piece } from './pieces';
import { wrapPieces } from './wrap';

/** One column of the column view, and its place on the grid. */
export interface GridColumn {
  /** Among all the table's columns, hidden ones too. */
  index: number;
  column: number;
  width: number;
}

export interface Grid {
  table: Table;
  columns: GridColumn[];
  /** The byte offset of the pane's hit. */
  hit?: number;
}

export interface LayoutOptions {
  rawEscapes: boolean;
  /** The columns at which to wrap. */
  wrapAt?: number;
  grid?: Grid;
}

/** A row on the grid of cells, as one long line. Wrapping and sideways scrolling both show ranges of its columns. */
export interface RowLayout {
  /** In the order of their columns. */
  pieces: Piece[];
  width: number;
  /** The first column of each screen line. */
  breaks: number[];
  /** It is drawn in the columns of the column view. */
  tabular: boolean;
}

export const COLUMN_GAP = 2;

export function gridColumns(table: Table, hidden: readonly number[], widths: readonly number[]): GridColumn[] {
  let next = 0;
  return table.widths.flatMap((suited, index) => {
    if (hidden.includes(index)) return [];
    const placed = { index, column: next, width: widths[index] || suited };
    next += placed.width + COLUMN_GAP;
    return placed;
  });
}

/** Each byte is there twice: as two digits, and as a character. */
function hexPieces({ text }: Row): Piece[] {
  const digits = [...text].map((character, i): Piece => {
    const pair = character.charCodeAt(0).toString(16).padStart(2, '0');
    const column = i * 3 + (i < HEX_ROW_BYTES / 2 ? 0 : 1);
    return { kind: 'glyph', start: i, end: i + 1, column, width: 3, text: `${pair} ` };
  });
  const shown = text.replace(/[^\x20-\x7e]/g, '·');
  const column = HEX_ROW_BYTES * 3 + 3;
  return [...digits, { kind: 'plain', start: 0, end: text.length, column, width: text.length, text: shown }];
}

function foldPieces({ offset, end, nul }: Row): Piece[] {
  const text =
    nul === 'measuring' ? `Over ${formatSize(end - offset)} of NUL, measuring…` : `${formatSize(end - offset)} of NUL`;
  return [{ kind: 'fold', start: 0, end: 0, column: 0, width: text.length + 2, text }];
}

/** A cell that is too wide ends in an ellipsis, which stands for the rest of it. */
function cellPieces(text: string, cell: Range, { column, width }: GridColumn, hidden: readonly Range[]): Piece[] {
  const pieces = placeText(text, cell, column, hidden);
  const fits = (limit: number) => (piece: Piece) => piece.column + piece.width <= column + limit;
  if (pieces.every(fits(width))) return pieces;
  const kept = clipPieces(pieces, { start: column, end: column + width - 1 }).filter(fits(width - 1));
  const start = kept.at(-1)?.end ?? cell.start;
  return [...kept, { kind: 'glyph', start, end: cell.end, column: column + width - 1, width: 1, text: '…' }];
}

/** Nothing for a row that is to be shown as it is: one that does not fit, or whose hit the columns would hide. */
function gridPieces(row: Row, { table, columns, hit }: Grid, hidden: readonly Range[]): Piece[] | undefined {
  if (row.hex || row.nul || row.continued) return undefined;
  const escapes = findEscapes(row.text);
  const cells = splitCells(stripEscapes(row.text), table)?.map((cell) => rangeWithEscapes(cell, escapes));
  const pieces = cells && columns.flatMap((at) => cellPieces(row.text, cells[at.index]!, at, hidden));
  if (hit === undefined || hit < row.offset || hit >= row.end) return pieces;
  const index = indexAt(row, hit);
  return pieces?.some(({ start, end, text }) => start <= index && index < end && text !== '…') ? pieces : undefined;
}

export function layOutRow(row: Row, { rawEscapes, wrapAt, grid }: LayoutOptions): RowLayout {
  const { text } = row;
  const hidden = rawEscapes || row.hex ? [] : findEscapes(text);
  const cells = grid && gridPieces(row, grid, hidden);
  let pieces: Piece[];
  if (row.hex) pieces = hexPieces(row);
  else if (row.nul) pieces = foldPieces(row);
  else pieces = cells ?? placeText(text, { start: 0, end: text.length }, 0, hidden);

  const last = pieces.at(-1);
  const width = last ? last.column + last.width : 0;
  const breaks = wrapAt !== undefined && width > wrapAt ? wrapPieces(pieces, wrapAt) : [0];
  return { pieces, width, breaks, tabular: cells !== undefined };
}
