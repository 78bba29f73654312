import { instantOf } from '#shared/log/timestamp';
import { formatDuration } from '#shared/quantities';
import type { Row } from '#shared/api/row';
import type { RowLook } from '../../view/layout/looks';
import type { TextState } from '../../view/session/session';
import { timelineOf } from '../log/timeline';
import { clockIn } from '../log/times';

/** A pause stands out when it is this many times the log's mean gap, and long enough for a person to notice. */
const PAUSE_FACTOR = 20;
const MIN_PAUSE_MS = 1000;

const GAP_CELLS = 7;

export const gapCells = ({ options }: TextState): number => (options.gaps ? GAP_CELLS : 0);

/** The time since the entry above, for a row that starts an entry. */
function gapBefore(state: TextState, rows: readonly Row[], index: number): number | undefined {
  const timeOf = ({ entry }: Row): number | undefined => entry?.time && instantOf(entry.time, clockIn(state)?.zone);
  const time = timeOf(rows[index]!);
  for (let above = index - 1; time !== undefined && above >= 0; above--) {
    const earlier = timeOf(rows[above]!);
    if (earlier !== undefined) return time - earlier;
  }
  return undefined;
}

function isLongPause(state: TextState, gap: number): boolean {
  const timeline = timelineOf(state);
  const span = timeline ? timeline.points.at(-1)!.time - timeline.points[0]!.time : 0;
  const lines = state.file.index.lines ?? Infinity;
  // In a short log one pause makes up most of the mean, so there a quarter of the whole span is enough.
  return gap >= Math.max(MIN_PAUSE_MS, Math.min(span / 4, (PAUSE_FACTOR * span) / lines));
}

export function gapLook(state: TextState, rows: readonly Row[], index: number): RowLook | undefined {
  const gap = state.options.gaps ? gapBefore(state, rows, index) : undefined;
  if (gap === undefined) return undefined;
  return { className: isLongPause(state, gap) ? 'pause' : undefined, gutterData: { 'data-gap': formatDuration(gap) } };
}
