import { parsePosition } from '#shared/api/position';
import type { Range } from '#shared/range';
import { call } from '../api/client';
import { report, say } from '../app/toast';
import { viewOf } from '../filters/queries';
import { currentOffset } from '../selection/selection';
import { setOptions, type Session, type SessionState } from '../session/session';
import { runTask } from '../session/tasks';
import { revealSideways } from '../viewport/movement';
import { distanceTo, rowAt } from '../viewport/on-screen';

const HISTORY_LENGTH = 100;
/** A match or a bookmark lands this far down the screen, since what led up to it matters too. */
const REVEAL_SHARE = 0.35;

/** Notes the place for "back", and ends any jump that is still looking for its target. */
export function notePlace(session: Session): void {
  const { back, tasks } = session.get();
  const place = session.scroller.topOffset;
  tasks.jump?.cancel();
  session.set({ back: back.at(-1) === place ? back : [...back, place].slice(-HISTORY_LENGTH), forward: [] });
}

/** Runs `then` once the jump that has just been started has landed, unless another has taken its place. */
function afterLanding({ scroller }: Session, then: () => void): void {
  const target = scroller.topOffset;
  const stop = scroller.frame.subscribe(({ jumping }) => {
    if (jumping && scroller.topOffset === target) return;
    stop();
    if (!jumping) then();
  });
}

/** Puts the row of an offset at the top and makes it the current one. A selection stays, for Shift+click to extend. */
export function jumpTo(session: Session, offset: number): void {
  notePlace(session);
  const { floor, anchor } = session.get();
  session.set({ floor: offset < floor ? 0 : floor, ...(anchor === undefined && { caret: offset }) });
  session.scroller.show(offset);
  afterLanding(session, () => session.scroller.scrollSidewaysTo(0));
}

/** Brings some bytes on screen, with as little movement as it takes. */
export function reveal(session: Session, bytes: Range, remember = true): void {
  const frame = session.scroller.frame.getState();
  if (!frame.jumping && distanceTo(frame, bytes.start) === 0) return revealSideways(session, bytes);
  if (remember) notePlace(session);
  if (bytes.start < session.get().floor) session.set({ floor: 0 });
  session.scroller.show(bytes.start, REVEAL_SHARE);
  afterLanding(session, () => {
    const hidden = !rowAt(session.scroller.frame.getState(), bytes.start) && viewOf(session.get()).kind === 'filtered';
    if (!hidden) return revealSideways(session, bytes);
    say('The filters hide that line, so this is the full file.');
    showInFullFile(session);
    session.scroller.show(bytes.start, REVEAL_SHARE);
  });
}

export function jumpToStart(session: Session): void {
  notePlace(session);
  session.scroller.show(0);
  session.scroller.scrollSidewaysTo(0);
}

export function jumpToEnd(session: Session): void {
  notePlace(session);
  session.scroller.showEnd();
  session.scroller.scrollSidewaysTo(0);
}

/** Goes to a position as the user writes it. It fails with a sentence that says what is wrong. */
export async function goTo(session: Session, position: string): Promise<void> {
  const { kind } = parsePosition(position);
  const { options, file } = session.get();
  const near = currentOffset(session.get()) ?? session.scroller.topOffset;
  const progress = ({ file }: SessionState): number | undefined =>
    file.loading?.progress ?? (kind === 'line' ? file.index.progress : undefined);
  const label = file.loading
    ? `Unpacking as far as ${position}…`
    : `Going to ${kind === 'line' ? 'line ' : ''}${position}…`;
  const stopExpecting = session.scroller.expectJump();
  try {
    const offset = await runTask(session, 'jump', { label, progress }, (signal) =>
      call('locate', { tab: session.tab.id, position, near, dayFirst: options.dayFirst }, signal),
    );
    jumpTo(session, offset);
  } finally {
    stopExpecting();
  }
}

export function jumpToPercent(session: Session, percent: number): void {
  const { size, loading } = session.get().file;
  // Once the size is final there is nothing to ask the engine, which saves the key a round trip.
  if (loading) goTo(session, `${percent}%`).catch(report);
  else jumpTo(session, Math.floor((size * percent) / 100));
}

export function retrace(session: Session, from: 'back' | 'forward'): void {
  const state = session.get();
  const to = from === 'back' ? 'forward' : 'back';
  const place = state[from].at(-1);
  if (place === undefined) return;
  state.tasks.jump?.cancel();
  session.set({ [from]: state[from].slice(0, -1), [to]: [...state[to], session.scroller.topOffset] });
  session.scroller.show(place);
  session.scroller.scrollSidewaysTo(0);
}

/** Leaves the filtered view. The current line keeps its place on screen. */
export function showInFullFile(session: Session): void {
  if (viewOf(session.get()).kind === 'filtered') setOptions(session, { filtered: false });
}
