import { call } from '../api/client';
import { report } from '../app/toast';
import { viewOf } from '../filters/queries';
import { jumpToEnd } from '../navigation/jumps';
import { placeCaret } from '../selection/selection';
import { setOptions, whenChanged, type Session, type SessionState } from '../session/session';

/** The rate is the mean over this many seconds. */
const RATE_SECONDS = 3;

export function setFollowing(session: Session, follow: boolean): void {
  setOptions(session, { follow });
  if (follow) jumpToEnd(session);
}

export function switchFile(session: Session): void {
  call('switchFile', { tab: session.tab.id }).catch(report);
}

export function letGo(session: Session): void {
  call('letGo', { tab: session.tab.id }).catch(report);
}

/** Hides the lines that are there so far. One that is still being written stays. */
export async function clearView(session: Session): Promise<void> {
  const { size } = session.get().file;
  const view = { kind: 'text', floor: 0 } as const;
  const [last] = (await call('rows', { tab: session.tab.id, view, offset: size, before: 1, after: 0 })).rows;
  session.set({ floor: last ? (last.ending ? last.end : last.offset) : 0 });
  placeCaret(session, undefined);
  setFollowing(session, true);
}

/** The lines of the view, where they have all been counted. */
export function linesInView(state: SessionState): number | undefined {
  const { status } = state.filterScan;
  if (viewOf(state).kind === 'filtered') return status?.progress === 1 ? status.count : undefined;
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
    session.set({ linesPerSecond: 0 });
  };
  const sample = (): void => {
    counts = [...counts.slice(-RATE_SECONDS), lines!];
    const linesPerSecond = (lines! - counts[0]!) / (counts.length - 1);
    if (linesPerSecond > 0) session.set({ linesPerSecond });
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
export function trackGrowth(session: Session): void {
  const { scroller } = session;
  trackRate(session);
  whenChanged(session, viewOf, () => session.set({ seen: undefined }));
  whenChanged(
    session,
    (state) => {
      const lines = linesInView(state);
      // The count may come only after the user has left the end. It still holds if the file has not grown since.
      const current =
        scroller.pinned || !state.seen || (state.seen.size === state.file.size && state.seen.lines === undefined);
      return current && { size: state.file.size, lines };
    },
    (seen) => seen && session.set({ seen }),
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
