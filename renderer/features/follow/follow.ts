import { call } from '../../base/client';
import { report } from '../../base/toast';
import { jumpToEnd } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { viewOf } from '../../view/pane/views';
import { setOptions, type Session, type SessionState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { watchScan } from '../../view/session/watch-scan';
import { whenChanged } from '../../view/session/when-changed';

interface FollowState {
  /** How far the file went when its end was last on screen. */
  seen?: { size: number; lines?: number };
  /** Under a filter, the lines that have passed it since. */
  passed?: number;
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

/** Once they have all been counted. */
export function linesInFile({ file: { index } }: SessionState): number | undefined {
  return index.progress === 1 ? index.lines : undefined;
}

/** Counts by a search of the new bytes alone, so the figure does not wait for the filter's scan of the rest. */
function trackPassed(pane: Pane): void {
  const { session, scroller } = pane;
  whenChanged(
    session,
    (state) => {
      const { seen } = followPart.of(state);
      const view = state.options.follow && !scroller.pinned ? viewOf(pane, state) : undefined;
      return seen && view?.kind === 'filtered' ? { ...view.query, floor: seen.size } : undefined;
    },
    (query, signal) => {
      followPart.set(session, { passed: undefined });
      if (query)
        watchScan(session, { query }, signal, ({ status }) => followPart.set(session, { passed: status?.count }));
    },
    [scroller.frame],
  );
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
  trackPassed(pane);
  whenChanged(
    session,
    ({ file }) => file.generation,
    () => followPart.set(session, { seen: { size: session.get().file.size, lines: linesInFile(session.get()) } }),
  );
  whenChanged(
    session,
    (state) => {
      const { seen } = followPart.of(state);
      const lines = linesInFile(state);
      // The count may come only after the user has left the end. It still holds if the file has not grown since.
      const current = scroller.pinned || (seen?.size === state.file.size && seen.lines === undefined);
      return current && { size: state.file.size, lines };
    },
    (seen) => seen && followPart.set(session, { seen }),
    [scroller.frame],
  );
  // The old lines stay above the new, so nobody loses their place.
  whenChanged(
    session,
    ({ file, options }) => file.successor === 'ready' && options.follow && file.generation,
    (due) => due && switchFile(session),
  );
}
