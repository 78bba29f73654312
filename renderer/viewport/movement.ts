import { DEFAULT_SETTINGS } from '#shared/api/settings';
import { clamp, type Range } from '#shared/range';
import { indexAt } from '#shared/text/row';
import { editSettings, useWorkspace } from '../app/workspace';
import { columnAt } from '../layout/pieces';
import type { Session } from '../session/session';
import type { Geometry } from './geometry';
import { rowAt, visibleRows } from './on-screen';
import type { Frame } from './scroller';

const CELL_WIDTHS = { least: 5, most: 24 };
/** Cells kept free after the longest row, and around a match that is brought into view. */
const MARGIN_CELLS = 6;
/** A pinch sends many small wheel events, and this many pixels of them make one step of zoom. */
const ZOOM_STEP_PIXELS = 40;

/** How far the rows on screen can scroll sideways, in pixels. */
export function sidewaysRoom(frame: Frame, geometry: Geometry): number {
  if (geometry.wraps) return 0;
  const widest = Math.max(0, ...visibleRows(frame).map((row) => geometry.layoutOf(row).width)) * geometry.cellWidth;
  const room = widest > geometry.textWidth ? widest + MARGIN_CELLS * geometry.cellWidth - geometry.textWidth : 0;
  // Passing shorter rows must not pull the text back.
  return Math.max(frame.x, room);
}

export function scrollSideways({ scroller, get }: Session, pixels: number): void {
  const { geometry } = get();
  const frame = scroller.frame.getState();
  if (geometry) scroller.scrollSidewaysTo(clamp(frame.x + pixels, 0, sidewaysRoom(frame, geometry)));
}

/** Scrolls sideways, if it must, to show some bytes of a row that is in the window. */
export function revealSideways({ scroller, get }: Session, bytes: Range): void {
  const { geometry } = get();
  const frame = scroller.frame.getState();
  const row = rowAt(frame, bytes.start);
  if (!row || !geometry || geometry.wraps) return;
  const { cellWidth, textWidth } = geometry;
  const xOf = (offset: number): number => columnAt(geometry.layoutOf(row).pieces, indexAt(row, offset)) * cellWidth;
  const [left, right] = [xOf(bytes.start), xOf(bytes.end) + cellWidth];
  if (left >= frame.x && right <= frame.x + textWidth) return;
  scroller.scrollSidewaysTo(
    right <= textWidth ? 0 : Math.max(0, left - Math.floor(textWidth / 3 / cellWidth) * cellWidth),
  );
}

/** The screen lines that one page key moves by. One stays in view, to read on from. */
export function pageLines({ height, lineHeight }: Geometry): number {
  return Math.max(1, Math.floor(height / lineHeight) - 1);
}

/** Changes the size of the text by some steps, or with none, puts it back. */
export function zoom(steps?: number): void {
  const { cellWidth } = steps === undefined ? DEFAULT_SETTINGS : useWorkspace.getState().settings;
  editSettings({ kind: 'zoom', cellWidth: clamp(cellWidth + (steps ?? 0), CELL_WIDTHS.least, CELL_WIDTHS.most) });
}

let pinched = 0;

export function scrollByWheel(session: Session, event: WheelEvent): void {
  const { geometry } = session.get();
  if (!geometry) return;
  event.preventDefault();
  const unit = [1, geometry.lineHeight, geometry.height][event.deltaMode] ?? 1;
  const [dx, dy] = event.shiftKey && !event.deltaX ? [event.deltaY, 0] : [event.deltaX, event.deltaY];
  if (event.ctrlKey) {
    pinched += dy * unit;
    if (Math.abs(pinched) < ZOOM_STEP_PIXELS) return;
    zoom(-Math.sign(pinched));
    pinched = 0;
  } else if (Math.abs(dx) > Math.abs(dy)) scrollSideways(session, dx * unit);
  else if (dy) session.scroller.step({ pixels: dy * unit, fleeting: true });
}
