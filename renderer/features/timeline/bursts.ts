import type { Range } from '#shared/range';

/** The runs of bars whose counts stand out: from the usual count by more than chance, and beside the highest. */
export function burstsIn(counts: readonly number[]): Range[] {
  const usual = [...counts].sort((a, b) => a - b)[counts.length >> 1] ?? 0;
  const least = Math.max(3, 3 * usual + 3 * Math.sqrt(usual), Math.max(...counts) / 10);
  const bursts: Range[] = [];
  counts.forEach((count, bar) => {
    const last = bursts.at(-1);
    if (count < least) return;
    // One calm bar does not part two.
    if (last && bar <= last.end + 1) last.end = bar + 1;
    else bursts.push({ start: bar, end: bar + 1 });
  });
  return bursts;
}

/** The height of each count, from 0 to 1. A steady rate stays low, so that only a burst is tall. */
export function heightsOf(counts: readonly number[]): number[] {
  const mean = counts.reduce((sum, count) => sum + count, 0) / counts.length;
  const full = Math.max(...counts, 4 * mean, 4);
  return counts.map((count) => count / full);
}
