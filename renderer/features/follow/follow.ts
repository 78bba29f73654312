import { call } from '../../base/client';
import { report } from '../../base/toast';
import { jumpToEnd } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { isFiltered, viewOf } from '../../view/pane/views';
import { setOptions, type Session, type SessionState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';
import { filtersPart } from '../filters/filters';

interface FollowState {
  /** How far the file went when its end was last on screen. */
  seen?: { size: number; lines?: number };
  linesPerSecond: number;
  /** The serial of the last notice that the user closed. */
  dismissed?: number;
}

export const followPart = statePart<FollowState>({ linesPerSecond: 0 });

/** The rate is the mean over this many seconds. */
const RATE_SECONDS = 3;

export function setFollowing(pane: Pane, follow: boolean): void {
  setOptions(pane.session, { follow });
  if (follow) jumpToEnd(pane);
}

export function switchFile(session: Session): void {
  call('switchFile', { tab: session.tab.id }).catch(report);
}

export function letGo(session: Session): void {
  call('letGo', { tab: session.tab.id }).catch(report);
}

/** The lines of the view, where they have all been counted. */
export function linesInView(pane: Pane, state: SessionState): number | undefined {
  const { status } = filtersPart.of(state).scan;
  if (isFiltered(pane, state)) return status?.progress === 1 ? status.count : undefined;
  return state.file.index.progress === 1 ? state.file.index.lines : undefined;
}

/** Samples the line count each second, but only while it changes, so a quiet file costs nothing. */
function trackRate(session: Session): void {
  let counts: number[] = [];
  let timer: ReturnType<typeof setInterval> | undefined;
  let lines: number | undefined;
  const stop = (): void => {
    clearInterval(timer);
    timer = undefined;
    followPart.set(session, { linesPerSecond: 0 });
  };
  const sample = (): void => {
    counts = [...counts.slice(-RATE_SECONDS), lines!];
    const linesPerSecond = (lines! - counts[0]!) / (counts.length - 1);
    if (linesPerSecond > 0) followPart.set(session, { linesPerSecond });
    else stop();
  };
  session.store.subscribe(({ file }, { file: before }) => {
    if (file.generation !== before.generation || file.format.endingName !== before.format.endingName) {
      lines = undefined;
      stop();
    }
    if (file.index.progress < 1 || file.loading?.progress !== undefined || file.index.lines === lines) return;
    if (lines !== undefined && timer === undefined) {
      counts = [lines];
      timer = setInterval(sample, 1000);
    }
    lines = file.index.lines;
  });
  session.signal.addEventListener('abort', stop);
}

/** Keeps up with a file that grows or is rotated. */
export function trackGrowth(pane: Pane): void {
  const { session, scroller } = pane;
  trackRate(session);
  whenChanged(
    session,
    (state) => [viewOf(pane, state), state.file.generation],
    () => followPart.set(session, { seen: undefined }),
  );
  whenChanged(
    session,
    (state) => {
      const { seen } = followPart.of(state);
      const lines = linesInView(pane, state);
      // The count may come only after the user has left the end. It still holds if the file has not grown since.
      const current = scroller.pinned || !seen || (seen.size === state.file.size && seen.lines === undefined);
      return current && { size: state.file.size, lines };
    },
    (seen) => seen && followPart.set(session, { seen }),
    [scroller.frame],
  );
  // Whoever is at the end has read the old file. Anyone further up is offered the switch instead.
  whenChanged(
    session,
    ({ file, options }) => file.successor === 'ready' && options.follow && scroller.pinned && file.generation,
    (due) => due && switchFile(session),
    [scroller.frame],
  );
}
