import type { Range } from '#shared/range';

/** Fewer errors than this are no burst, however calm the log. */
const LEAST_ERRORS = 3;
/** Nor is a run with less than this share of the largest. A bar at its edge needs that share of its highest. */
const LEAST_SHARE = 0.1;

const sum = (counts: readonly number[]): number => counts.reduce((all, count) => all + count, 0);

/** The runs of bars whose counts are higher than the usual one by more than chance. */
function runsAbove(counts: readonly number[], usual: number): Range[] {
  const runs: Range[] = [];
  counts.forEach((count, bar) => {
    const last = runs.at(-1);
    if (count <= 3 * usual + 3 * Math.sqrt(usual)) return;
    // One calm bar does not part two.
    if (last && bar <= last.end + 1) last.end = bar + 1;
    else runs.push({ start: bar, end: bar + 1 });
  });
  const sumOf = ({ start, end }: Range): number => sum(counts.slice(start, end));
  const least = Math.max(LEAST_ERRORS, ...runs.map((run) => LEAST_SHARE * sumOf(run)));
  return runs
    .filter((run) => sumOf(run) >= least)
    .map(({ start, end }) => {
      const bars = counts.slice(start, end);
      const belongs = (count: number): boolean => count >= LEAST_SHARE * Math.max(...bars);
      return { start: start + bars.findIndex(belongs), end: start + bars.findLastIndex(belongs) + 1 };
    });
}

/** The usual count is the median; or, as trouble may fill most of a log, the mean of its calmest quarter. */
export function burstsIn(counts: readonly number[]): Range[] {
  const bursts = runsAbove(counts, [...counts].sort((a, b) => a - b)[counts.length >> 1] ?? 0);
  const quarter = Math.ceil(counts.length / 4);
  const sums = counts.slice(quarter - 1).map((_, start) => sum(counts.slice(start, start + quarter)));
  return bursts.length > 0 ? bursts : runsAbove(counts, Math.min(...sums) / quarter);
}

/** The height of each count, from 0 to 1. A steady rate stays low, so that only a burst is tall. */
export function heightsOf(counts: readonly number[]): number[] {
  const mean = sum(counts) / counts.length;
  const full = Math.max(...counts, 4 * mean, 4);
  return counts.map((count) => count / full);
}
