import type { Range } from '#shared/range';
import type { Row } from '#shared/api/row';
import type { Frame } from './scroller';

/** The indexes in the window of the rows that are at least partly on screen. */
export function visibleIndexes({ window, y }: Frame): Range {
  if (!window?.rows.length) return { start: 0, end: 0 };
  return { start: window.indexAt(y), end: window.indexAt(y + window.measure.height - 1) + 1 };
}

export function visibleRows(frame: Frame): Row[] {
  const { start, end } = visibleIndexes(frame);
  return frame.window?.rows.slice(start, end) ?? [];
}

/** From the first byte on screen to the end of the last row. */
export function visibleBytes(frame: Frame): Range {
  return { start: frame.window?.offsetAt(frame.y) ?? 0, end: visibleRows(frame).at(-1)?.end ?? 0 };
}

/** The row in the window that holds an offset. The end of the file belongs to the last row. */
export function rowAt({ window }: Frame, offset: number): Row | undefined {
  const row = window && (window.rows[window.indexOf(offset)] ?? (window.atEnd ? window.rows.at(-1) : undefined));
  return row && row.offset <= offset && offset <= row.end ? row : undefined;
}

/** How many pixels to scroll for the screen line of an offset to be whole on screen; nothing if it is not in the window. */
export function distanceTo(frame: Frame, offset: number): number | undefined {
  const row = rowAt(frame, offset);
  if (!row) return undefined;
  const { height, lineHeight } = frame.window!.measure;
  const top = frame.window!.yOf(Math.min(offset, row.end - 1)) - frame.y;
  return top < 0 ? top : Math.max(0, top + lineHeight - height);
}

export function isOnScreen(frame: Frame, offset: number): boolean {
  const distance = distanceTo(frame, offset);
  return distance !== undefined && Math.abs(distance) < frame.window!.measure.lineHeight;
}
