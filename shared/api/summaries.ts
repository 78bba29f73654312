import type { Level } from '../log/level';
import type { Period } from '../log/timeline';
import type { Time } from '../log/timestamp';
import { formatAmount } from '../quantities';

export const PATTERN_BARS = 24;

/** An entry, by its place in one of the text's files. */
export interface Sighting {
  part: number;
  offset: number;
  time?: Time;
}

export interface PatternInfo {
  /** With both kinds of mark, as a filter takes it. */
  pattern: string;
  count: number;
  /** The highest that any of its entries has. */
  level?: Level;
  first: Sighting;
  last: Sighting;
  /** In proportion to its entries in equal shares of the period. */
  bars: number[];
}

export interface Patterns {
  /** In the order in which they are first met. */
  patterns: PatternInfo[];
  /** The entries of kinds for which there was no room. */
  others: number;
  /** Nothing for a log with no times. */
  period?: Period;
  /** Only some of the text has been read, and the counts are scaled up. */
  isEstimate: boolean;
}

export interface NumberSummary {
  min: number;
  median: number;
  p95: number;
  max: number;
  unit: string;
}

export interface TopValues {
  /** The commonest first. */
  values: { value: string; count: number }[];
  /** How many entries have a value. */
  entries: number;
  /** Nothing if there were too many to keep. The counts, the median and p95 are then approximate. */
  distinct?: number;
  /** No count is short by more than this. */
  slack: number;
  numbers?: NumberSummary;
  isEstimate: boolean;
}

export function describeNumbers({ unit, ...figures }: NumberSummary): [name: string, figure: string][] {
  return (['min', 'median', 'p95', 'max'] as const).map((name) => [name, formatAmount(figures[name], unit)]);
}
