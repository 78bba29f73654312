import type { PointerEvent as ReactPointerEvent } from 'react';
import type { Range } from '#shared/range';
import type { Row } from '#shared/api/row';
import { call } from '../../base/client';
import { drag } from '../../base/controls/drag';
import { IS_MAC } from '../../base/keys';
import { report } from '../../base/toast';
import { scrollSideways } from '../pane/movement';
import type { Pane } from '../pane/pane';
import { bytesInColumns, offsetAtCell } from './hit-test';
import { wordAt } from './selection';

interface Point {
  clientX: number;
  clientY: number;
}

interface Target {
  row: Row;
  /** The nearest gap between characters. */
  offset: number;
  /** Its column in the row's layout. */
  cell?: number;
  word(): Range;
  /** Of the character under the point. */
  under: number;
  /** From the left edge of the text, in cells; negative in the gutter. */
  column: number;
}

const MULTI_CLICK_MS = 450;
/** Pixels scrolled in each frame for each pixel that the pointer is outside the text. */
const AUTO_SCROLL_RATE = 0.4;

/** What lies under a point, or nearest to it if it is outside the text. */
export function targetAt({ scroller, get }: Pane, area: Element, point: Point): Target | undefined {
  const { window, x, y } = scroller.frame.getState();
  const { geometry } = get();
  if (!window || !geometry) return undefined;
  const box = area.getBoundingClientRect();
  const left = Math.min(point.clientX, box.right) - box.left - geometry.gutterWidth;
  const top = Math.max(0, Math.min(box.height - 1, point.clientY - box.top));
  const column = (Math.max(0, left) + x) / geometry.cellWidth;
  const gap = offsetAtCell(window, geometry, y + top, column);
  const under = offsetAtCell(window, geometry, y + top, column - 0.5);
  return (
    gap &&
    under && {
      ...gap,
      word: () => wordAt(under.row, under.offset, geometry.rawEscapes),
      under: under.offset,
      column: left / geometry.cellWidth,
    }
  );
}

let lastPress = { time: 0, x: 0, y: 0, count: 0 };

/** Pointer events do not count clicks themselves. */
function countClicks({ timeStamp, clientX, clientY }: ReactPointerEvent): number {
  const again =
    timeStamp - lastPress.time < MULTI_CLICK_MS && Math.hypot(clientX - lastPress.x, clientY - lastPress.y) < 4;
  lastPress = { time: timeStamp, x: clientX, y: clientY, count: again ? lastPress.count + 1 : 1 };
  return lastPress.count;
}

/** Widens a selection of rows to whole lines, where a long line goes on beyond them. */
async function widenToLines(pane: Pane): Promise<void> {
  const { anchor, caret } = pane.get();
  if (anchor === undefined || caret === undefined) return;
  const lineAt = (offset: number): Promise<Range> =>
    call('lineRange', { tab: pane.session.tab.id, offset }, pane.signal);
  const [{ start }, { end }] = await Promise.all([
    lineAt(Math.min(anchor, caret)),
    lineAt(Math.max(anchor, caret) - 1),
  ]);
  const now = pane.get();
  if (now.anchor !== anchor || now.caret !== caret) return;
  pane.set(anchor < caret ? { anchor: start, caret: end } : { anchor: end, caret: start });
}

/** What a drag has gone over in its first and last row, where those are shown in another order than their text's. */
function passedOver(pane: Pane, from: Target, to: Target): Range[] {
  const { geometry } = pane.get();
  const [upper, lower] = from.row.offset <= to.row.offset ? [from, to] : [to, from];
  if (!geometry || upper.cell === undefined || lower.cell === undefined) return [];
  const ranges =
    upper.row.offset === lower.row.offset
      ? [bytesInColumns(geometry, upper.row, upper.cell, lower.cell)]
      : [bytesInColumns(geometry, upper.row, upper.cell, Infinity), bytesInColumns(geometry, lower.row, 0, lower.cell)];
  return ranges.filter((range) => range !== undefined);
}

/** A click that selects nothing does not end following. It may be the first of two, so the text waits for the second. */
function resumeAfterClick({ scroller, get, signal }: Pane): void {
  const [{ moves }, press] = [scroller, lastPress];
  setTimeout(() => {
    const untouched = press === lastPress && moves === scroller.moves && !signal.aborted;
    if (untouched && scroller.following && get().anchor === undefined) scroller.showEnd();
  }, MULTI_CLICK_MS);
}

/** Selects by characters, by words after a double click, and by lines in the gutter or after a triple click. */
export function pressInText(pane: Pane, press: ReactPointerEvent): void {
  const area = press.currentTarget;
  // On macOS, Ctrl+click asks for the context menu.
  const first = press.button === 0 && !(IS_MAC && press.ctrlKey) ? targetAt(pane, area, press) : undefined;
  if (!first) return;
  const offered = {
    row: first.row,
    offset: first.under,
    column: first.column,
    mod: IS_MAC ? press.metaKey : press.ctrlKey,
  };
  if (pane.hooks.some((hook) => hook.press?.(pane, offered))) return;
  getSelection()?.removeAllRanges();
  const { scroller } = pane;
  const wasFollowing = scroller.holdStill();
  const clicks = press.shiftKey ? 1 : countClicks(press);
  const byLines = first.column < 0 || clicks >= 3;
  const rangeOf = ({ row, word, offset }: Target): Range =>
    byLines ? { start: row.offset, end: row.end } : clicks === 2 ? word() : { start: offset, end: offset };

  const state = pane.get();
  const held = press.shiftKey ? (state.anchor ?? state.clicked ?? state.caret) : undefined;
  const origin = held === undefined ? rangeOf(first) : { start: held, end: held };
  let pointer: Point = press;
  const extend = (): void => {
    const target = targetAt(pane, area, pointer);
    const { start, end } = target ? rangeOf(target) : origin;
    const [anchor, caret] = start < origin.start ? [origin.end, start] : [origin.start, Math.max(end, origin.end)];
    const passed = target && held === undefined && !byLines ? passedOver(pane, first, target) : [];
    const ends = [anchor, caret, ...passed.flatMap((range) => [range.start, range.end])];
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    const forward = anchor <= caret;
    pane.set({ anchor: forward ? low : high, caret: forward ? high : low, clicked: undefined });
  };

  const beyond = (value: number, low: number, high: number): number =>
    Math.min(0, value - low) + Math.max(0, value - high);
  const autoScroll = (): void => {
    const box = area.getBoundingClientRect();
    const dx = byLines ? 0 : beyond(pointer.clientX, box.left + (pane.get().geometry?.gutterWidth ?? 0), box.right);
    const dy = beyond(pointer.clientY, box.top, box.bottom);
    if (dx) scrollSideways(pane, dx * AUTO_SCROLL_RATE);
    if (dy) scroller.step({ pixels: dy * AUTO_SCROLL_RATE * (1 + Math.abs(dy) / 50), fleeting: true });
    scroller.holdStill();
    if (dx || dy) extend();
    frame = requestAnimationFrame(autoScroll);
  };
  let frame = requestAnimationFrame(autoScroll);
  extend();
  drag(
    press,
    (event) => {
      pointer = event;
      extend();
    },
    () => {
      cancelAnimationFrame(frame);
      const { anchor, caret } = pane.get();
      if (byLines && !first.row.hex) widenToLines(pane).catch(report);
      else if (anchor === caret) pane.set({ anchor: undefined, clicked: caret });
      if (wasFollowing) resumeAfterClick(pane);
    },
  );
}
