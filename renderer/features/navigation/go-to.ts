import { parsePosition } from '#shared/api/position';
import { cancelled } from '#shared/errors';
import { call } from '../../base/client';
import { report } from '../../base/toast';
import { jumpTo, jumpToEnd, seekTarget } from '../../view/pane/jumps';
import type { Pane, PaneState } from '../../view/pane/pane';
import { scaleOf } from '../../view/pane/pane-scale';
import { isFiltered } from '../../view/pane/views';
import { offsetAt } from '../../view/scroller/scale';
import { currentOffset } from '../../view/selection/selection';
import type { SessionState } from '../../view/session/session';
import { whenChanged } from '../../view/session/when-changed';

/** Goes to a position as the user writes it. It fails with a sentence that says what is wrong. */
export async function goTo(pane: Pane, position: string): Promise<void> {
  const { kind } = parsePosition(position);
  const { options, file } = pane.session.get();
  const near = currentOffset(pane.get()) ?? pane.scroller.topOffset;
  let scanned: number | undefined;
  const progress = ({ file }: SessionState): number | undefined =>
    file.loading?.progress ?? (kind === 'line' ? file.index.progress : scanned);
  const label = file.loading
    ? `Unpacking as far as ${position}…`
    : `Going to ${kind === 'line' ? 'line ' : ''}${position}…`;
  const stopExpecting = pane.scroller.expectJump();
  try {
    const offset = await seekTarget(pane, { label, progress }, (signal) =>
      call(
        'locate',
        { tab: pane.session.tab.id, position, near, zone: options.zone },
        signal,
        (update) => (scanned = update.progress),
      ),
    );
    jumpTo(pane, offset);
  } finally {
    stopExpecting();
  }
}

/** A filter's scan that is nearly done is worth this wait. After it, what has been counted stands for the rest. */
const SCAN_PATIENCE_MS = 300;
/** A file up to this size is always counted first, so that where a jump lands does not depend on the machine's load. */
const ALWAYS_COUNTED_BYTES = 64 * 2 ** 20;

const isCounted = ({ scan }: PaneState): boolean => scan?.status?.progress === 1;

async function jumpAmongShown(pane: Pane, percent: number): Promise<void> {
  const stopExpecting = pane.scroller.expectJump();
  const description = { label: `Going to ${percent}%…`, progress: () => pane.get().scan?.status?.progress };
  const isOver = (state: PaneState): boolean => isCounted(state) || Boolean(state.scan?.problem) || !isFiltered(pane);
  const counted = (signal: AbortSignal): Promise<void> =>
    new Promise((done, fail) => {
      signal.addEventListener('abort', () => fail(cancelled()));
      whenChanged({ store: pane.store, signal }, isOver, (yes) => yes && done());
      const { size, loading } = pane.session.get().file;
      if (loading || size > ALWAYS_COUNTED_BYTES) setTimeout(done, SCAN_PATIENCE_MS);
    });
  try {
    await seekTarget(pane, description, counted);
    jumpTo(pane, offsetAt(scaleOf(pane), percent, 100));
  } finally {
    stopExpecting();
  }
}

/** Of the lines on show. */
export function jumpToPercent(pane: Pane, percent: number): void {
  const filtered = isFiltered(pane);
  if (filtered && !isCounted(pane.get())) jumpAmongShown(pane, percent).catch(report);
  // Once the size is final there is nothing to ask the engine, which saves the key a round trip.
  else if (!filtered && pane.session.get().file.loading) goTo(pane, `${percent}%`).catch(report);
  else jumpTo(pane, offsetAt(scaleOf(pane), percent, 100));
}

/** While a file unpacks, the end is still on its way. The pane keeps up with it, unless the user moves on. */
export function goToEnd(pane: Pane): void {
  const { session, scroller } = pane;
  const isUnpacking = ({ file }: SessionState): boolean => file.loading?.progress !== undefined;
  jumpToEnd(pane);
  if (!isUnpacking(session.get())) return;
  let { moves } = scroller;
  const waiting = new AbortController();
  const keepUp = ({ unpacking }: { unpacking: boolean }): void => {
    const movedOn = scroller.moves !== moves;
    if (movedOn || !unpacking) waiting.abort();
    if (movedOn || (unpacking && scroller.frame.getState().jumping)) return;
    moves++;
    scroller.showEnd();
  };
  whenChanged(
    { store: session.store, signal: waiting.signal },
    (state) => ({ size: state.file.size, unpacking: isUnpacking(state) }),
    keepUp,
  );
}
