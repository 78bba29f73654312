import type { FileStatus } from '#shared/api/results';
import type { Timeline } from '#shared/log/timeline';
import type { Row } from '#shared/text/row';

/** A pause stands out when it is this many times the log's mean gap, and long enough for a person to notice. */
const PAUSE_FACTOR = 20;
const MIN_PAUSE_MS = 1000;

/** The time since the entry above, for a row that starts an entry. */
export function gapBefore(
  rows: readonly Row[],
  index: number,
  read: (row: Row) => { time?: number },
): number | undefined {
  const { time } = read(rows[index]!);
  for (let above = index - 1; time !== undefined && above >= 0; above--) {
    const earlier = read(rows[above]!).time;
    if (earlier !== undefined) return time - earlier;
  }
  return undefined;
}

export function isLongPause(gap: number, timeline: Timeline | undefined, { index }: FileStatus): boolean {
  const span = timeline ? timeline.points.at(-1)!.time - timeline.points[0]!.time : 0;
  const lines = index.lines ?? Infinity;
  // In a short log one pause makes up most of the mean, so there a quarter of the whole span is enough.
  return gap >= Math.max(MIN_PAUSE_MS, Math.min(span / 4, (PAUSE_FACTOR * span) / lines));
}
