import type { Range } from '#shared/range';
import { distanceTo, rowAt } from '../scroller/on-screen';
import type { Task } from '../session/session';
import { runTask } from '../session/tasks';
import { revealSideways } from './movement';
import type { Pane } from './pane';
import { lensOf } from './views';

const HISTORY_LENGTH = 100;
/** What is revealed lands this far down the screen, since what led up to it matters too. */
const REVEAL_SHARE = 0.35;

/** So many lines stay above the target of a jump. */
const LEAD_LINES = 3;

const jumpSlot = ({ id }: Pane): string => `jump in ${id}`;

/** Runs the search for a jump's target as a task, in place of any that the pane had under way. */
export function seekTarget<T>(
  pane: Pane,
  description: Omit<Task, 'cancel'>,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return runTask(pane.session, jumpSlot(pane), description, work);
}

/** The jump that is still looking for its target, if there is one. */
export function pendingJump(pane: Pane): Task | undefined {
  return pane.session.get().tasks[jumpSlot(pane)];
}

function lowerFloor({ session }: Pane, offset: number): void {
  if (offset < session.get().floor) session.set({ floor: 0 });
}

/** Notes the place for "back", and ends any jump that is still looking for its target. */
export function notePlace(pane: Pane): void {
  const { back } = pane.get();
  const place = pane.scroller.topOffset;
  pendingJump(pane)?.cancel();
  pane.set({ back: back.at(-1) === place ? back : [...back, place].slice(-HISTORY_LENGTH), forward: [] });
}

/** Runs `then` once the jump that has just been started has landed, unless another has taken its place. */
function afterLanding({ scroller }: Pane, then: () => void): void {
  const target = scroller.topOffset;
  const stop = scroller.frame.subscribe(({ jumping }) => {
    if (jumping && scroller.topOffset === target) return;
    stop();
    if (!jumping) then();
  });
}

/** Puts the row of an offset near the top and makes it the current one. A selection stays, for Shift+click to extend. */
export function jumpTo(pane: Pane, offset: number): void {
  notePlace(pane);
  if (pane.get().anchor === undefined) pane.set({ caret: offset });
  lowerFloor(pane, offset);
  pane.scroller.show(offset, 0, LEAD_LINES);
  afterLanding(pane, () => {
    const { window } = pane.scroller.frame.getState();
    // Under a filter, the next line on show stands in for one that is hidden.
    const row = window?.rows[window.indexOf(offset)];
    if (row && row.offset > offset && pane.get().caret === offset) pane.set({ caret: row.offset });
    pane.scroller.scrollSidewaysTo(0);
  });
}

/** Brings some bytes on screen, with as little movement as it takes. */
export function reveal(pane: Pane, bytes: Range, remember = true): void {
  const frame = pane.scroller.frame.getState();
  if (!frame.jumping && distanceTo(frame, bytes.start) === 0) return revealSideways(pane, bytes);
  if (remember) notePlace(pane);
  lowerFloor(pane, bytes.start);
  pane.scroller.show(bytes.start, REVEAL_SHARE);
  afterLanding(pane, () => {
    const lens = lensOf(pane);
    if (!lens || rowAt(pane.scroller.frame.getState(), bytes.start)) return revealSideways(pane, bytes);
    lens.unhide(pane.session);
    pane.scroller.show(bytes.start, REVEAL_SHARE);
  });
}

/** Like `reveal`, but with some lines on both sides. */
export function revealInContext(pane: Pane, bytes: Range): void {
  const frame = pane.scroller.frame.getState();
  const { window, y } = frame;
  if (!window || frame.jumping || !rowAt(frame, bytes.start)) return reveal(pane, bytes);
  const { height, lineHeight } = window.measure;
  const top = window.yOf(bytes.start) - y;
  const margin = Math.min(LEAD_LINES * lineHeight, height / 4);
  const wanted = Math.floor((height * REVEAL_SHARE) / lineHeight) * lineHeight;
  if (top < margin || top + lineHeight > height - margin) pane.scroller.scrollBy(top - wanted);
  revealSideways(pane, bytes);
}

export function jumpToStart(pane: Pane): void {
  notePlace(pane);
  pane.scroller.show(0);
  pane.scroller.scrollSidewaysTo(0);
}

export function jumpToEnd(pane: Pane): void {
  notePlace(pane);
  pane.scroller.showEnd();
  pane.scroller.scrollSidewaysTo(0);
}

export function retrace(pane: Pane, from: 'back' | 'forward'): void {
  const state = pane.get();
  const to = from === 'back' ? 'forward' : 'back';
  const place = state[from].at(-1);
  if (place === undefined) return;
  pendingJump(pane)?.cancel();
  pane.set({ [from]: state[from].slice(0, -1), [to]: [...state[to], pane.scroller.topOffset] });
  pane.scroller.show(place);
  pane.scroller.scrollSidewaysTo(0);
}
