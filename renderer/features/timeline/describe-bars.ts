import type { LevelSpread } from '#shared/log/timeline';
import { formatEstimate, plural } from '#shared/quantities';

export function describeLevels({ errors, warnings, counted }: LevelSpread, first: number, last: number): string {
  const text = (counts: number[], noun: string): string => {
    const sum = counts.slice(first, last + 1).reduce((all, count) => all + count, 0);
    if (last < counted) return plural(sum, noun);
    return sum > 0 ? `${formatEstimate(sum)} ${noun}s` : `${noun}s not yet counted`;
  };
  return `${text(errors, 'error')}, ${text(warnings, 'warning')}`;
}
