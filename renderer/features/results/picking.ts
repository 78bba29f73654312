import { clamp, type Range } from '#shared/range';
import { byteAt, type Row } from '#shared/api/row';
import { focusPane } from '../../view/pane/focus';
import { jumpToEnd, jumpToStart, pendingJump, revealInContext } from '../../view/pane/jumps';
import { pageLines } from '../../view/pane/movement';
import type { Pane } from '../../view/pane/pane';
import { matchesIn } from '../../view/rows/matcher';
import { distanceTo, isOnScreen } from '../../view/scroller/on-screen';
import { currentOffset, placeCaret } from '../../view/selection/selection';
import { setOptions, type Session } from '../../view/session/session';
import { currentFilters } from '../filters/query';
import { isListedBelow } from '../filters/state';
import { activePattern, findPart } from '../find/find';
import { jumpToPercent } from '../navigation/go-to';

/** A filter whose lines are listed below would leave them no context. */
export function liftListedFilters(session: Session): void {
  const { options } = session.get();
  if (options.filtered && isListedBelow(options, currentFilters(session.get())))
    setOptions(session, { filtered: false });
}

/** The match is known from lighting the row, which saves asking the engine. */
function matchIn(session: Session, row: Row): Range | undefined {
  const state = session.get();
  const pattern = activePattern(findPart.of(state));
  const match = pattern && matchesIn(row.text, pattern, state.options.rawEscapes)?.[0];
  return match && { start: byteAt(row, match.start), end: byteAt(row, match.end) };
}

/** Shows a row of the results in the text above. */
export function showAbove(main: Pane, row: Row): void {
  const hit = matchIn(main.session, row);
  const bytes = hit ?? { start: row.offset, end: row.offset };
  pendingJump(main)?.cancel();
  liftListedFilters(main.session);
  revealInContext(main, bytes);
  main.set({ hit, caret: bytes.start, anchor: undefined, clicked: undefined });
}

/** Picks the row that is `rows` from the current one; with none on screen, the first there. It waits for rows to load. */
function pickBy(main: Pane, results: Pane, rows: number, from?: 'start' | 'end'): void {
  const { scroller } = results;
  const take = (): boolean => {
    const frame = scroller.frame.getState();
    const { window } = frame;
    if (!window?.rows.length) return true;
    const current = currentOffset(results.get());
    const inSight = current !== undefined && isOnScreen(frame, current);
    const here = inSight ? window.indexOf(current) + rows : window.indexAt(frame.y + window.measure.lineHeight - 1);
    const index = from ? (from === 'start' ? 0 : window.rows.length - 1) : here;
    if (index < 0 ? window.openEdge(-1) : index >= window.rows.length && window.openEdge(1)) return false;
    const row = window.rows[clamp(index, 0, window.rows.length - 1)]!;
    placeCaret(results, row.offset);
    scroller.scrollBy(distanceTo(frame, row.offset) ?? 0);
    showAbove(main, row);
    return true;
  };
  scroller.step({ pixels: rows * (results.get().geometry?.lineHeight ?? 0), take });
}

/** The keys that scroll the text pick a row in the results. */
export function pickingKey(main: Pane, results: Pane, name: string): (() => void) | undefined {
  const { geometry } = results.get();
  const page = geometry ? pageLines(geometry) : 1;
  const by = (rows: number) => (): void => pickBy(main, results, rows);
  const at = (edge: 'start' | 'end') => (): void => {
    (edge === 'start' ? jumpToStart : jumpToEnd)(results);
    pickBy(main, results, 0, edge);
  };
  const keys: Record<string, () => void> = {
    ...{ Up: by(-1), K: by(-1), Down: by(1), J: by(1), PageUp: by(-page), PageDown: by(page) },
    ...{ Home: at('start'), 'Mod+Home': at('start'), End: at('end'), 'Mod+End': at('end'), 'Shift+G': at('end') },
    Enter() {
      pickBy(main, results, 0);
      focusPane(main);
    },
  };
  const toTenth = (): void => {
    jumpToPercent(results, 10 * Number(name));
    pickBy(main, results, 0);
  };
  return /^\d$/.test(name) ? toTenth : keys[name];
}
