import type { Direction } from '#shared/range';
import { byteAt, indexAt, type Row } from '#shared/api/row';
import type { Geometry } from '../layout/geometry';
import { inTextOrder } from '../layout/pieces';
import { cellOf } from '../layout/row-layout';
import { jumpToEnd, jumpToStart, reveal } from '../pane/jumps';
import { revealSideways } from '../pane/movement';
import type { Pane } from '../pane/pane';
import { distanceTo, isOnScreen, rowAt } from '../scroller/on-screen';
import { type RowWindow } from '../scroller/row-window';
import { offsetAtCell } from './hit-test';
import { here, placeCaret, wordsOf } from './selection';

export type CaretMove =
  { lines: number } | { characters: Direction } | { words: Direction } | { rowEdge: Direction } | { edge: Direction };

/** The next gap between characters, which past the end of a row's text is in the next row. */
function stepCharacter(window: RowWindow, geometry: Geometry, row: Row, offset: number, direction: Direction): number {
  const index = indexAt(row, offset);
  const pieces = inTextOrder(geometry.layoutOf(row).pieces);
  const piece = direction > 0 ? pieces.find(({ end }) => end > index) : pieces.findLast(({ start }) => start < index);
  if (piece && direction > 0) return byteAt(row, piece.kind === 'plain' ? Math.max(index, piece.start) + 1 : piece.end);
  if (piece) return byteAt(row, piece.kind === 'plain' ? Math.min(index, piece.end) - 1 : piece.start);
  if (direction > 0) return row.end;
  const above = offset === row.end ? row : window.rows[window.indexOf(row.offset) - 1];
  if (!above) return row.offset;
  const textEnd = byteAt(above, above.text.length);
  return textEnd < offset ? textEnd : stepCharacter(window, geometry, above, offset, direction);
}

/** To the far end of the next word in the row; with none, one character on. */
function stepWord(window: RowWindow, geometry: Geometry, row: Row, offset: number, direction: Direction): number {
  const edges = wordsOf(row, geometry.rawEscapes).map(({ start, end }) => (direction > 0 ? end : start));
  const edge = direction > 0 ? edges.find((end) => end > offset) : edges.findLast((start) => start < offset);
  return edge ?? stepCharacter(window, geometry, row, offset, direction);
}

/** Brings the line of an offset on screen, and makes it the current one. */
export function showLine(pane: Pane, offset: number): void {
  reveal(pane, { start: offset, end: offset });
  placeCaret(pane, offset);
}

/** Moves the caret, and with `select` drags the selection along. While its rows load, the move waits its turn. */
export function moveCaret(pane: Pane, move: CaretMove, select: boolean): void {
  const pixels = 'lines' in move ? move.lines * (pane.get().geometry?.lineHeight ?? 0) : 0;
  const take = (): boolean => moveNow(pane, move, select);
  if ('edge' in move) take();
  else pane.scroller.step({ pixels, take });
}

/** A caret that is out of sight starts afresh on screen. Returns false if the row to go to has yet to come. */
function moveNow(pane: Pane, move: CaretMove, select: boolean): boolean {
  const { scroller } = pane;
  const frame = scroller.frame.getState();
  const { geometry, ...state } = pane.get();
  const inSight = state.caret !== undefined && isOnScreen(frame, state.caret);
  const continues = select && state.anchor !== undefined;
  const from = inSight || continues ? state.caret! : here(pane);
  const anchor = select ? (state.anchor ?? from) : undefined;
  if ('edge' in move) {
    const { file, floor } = pane.session.get();
    pane.set({ anchor, caret: move.edge > 0 ? file.size : floor });
    (move.edge > 0 ? jumpToEnd : jumpToStart)(pane);
    return true;
  }

  const { window } = frame;
  const row = rowAt(frame, from);
  if (!row) scroller.show(from, 0.5);
  if (!window || !geometry || !row) return true;
  let caret = from;
  if ('characters' in move) caret = stepCharacter(window, geometry, row, from, move.characters);
  else if ('words' in move) caret = stepWord(window, geometry, row, from, move.words);
  else if ('rowEdge' in move) caret = byteAt(row, move.rowEdge > 0 ? row.text.length : 0);
  else if (inSight || select) {
    const pastEnd = from === row.end && row.ending !== '';
    const y = window.yOf(pastEnd ? from : Math.min(from, row.end - 1)) + move.lines * geometry.lineHeight;
    if (y < 0 ? window.openEdge(-1) : y >= window.tops.at(-1)! && window.openEdge(1)) return false;
    const target = offsetAtCell(window, geometry, y, pastEnd ? 0 : cellOf(row, geometry.layoutOf(row), from).column)!;
    caret = select ? target.offset : window.offsetAt(y)!;
  }
  pane.set({ anchor, caret, clicked: undefined });
  scroller.scrollBy(distanceTo(frame, caret) ?? 0);
  if (select) {
    scroller.holdStill();
    revealSideways(pane, { start: caret, end: caret });
  }
  return true;
}
