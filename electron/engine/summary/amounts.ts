import type { NumberSummary } from '#shared/api/summaries';
import { amountOf, isBlank, type Amount } from '../formats/amount';

/** The numbers of one unit. Each is rounded, so that there are few. */
interface Histogram {
  min: number;
  max: number;
  count: number;
  counts: Map<number, number>;
}

export interface AmountCounts {
  /** The values that are not blank, numbers or not. */
  values: number;
  byUnit: Map<Amount['unit'], Histogram>;
}

/** A field holds numbers if this share of its values are, in one unit. */
const NUMERIC_SHARE = 0.9;
const SIGNIFICANT_DIGITS = 3;

/** The numbers among a field's values. */
export class Amounts {
  readonly counts: AmountCounts = { values: 0, byUnit: new Map() };

  constructor(private readonly isExact = false) {}

  addValue(value: string, count: number): void {
    const found = amountOf(value);
    if (found || !isBlank(value)) this.counts.values += count;
    if (!found) return;
    const { amount, unit } = found;
    const rounded = this.isExact ? amount : Number(amount.toPrecision(SIGNIFICANT_DIGITS));
    this.addTo(unit, { min: amount, max: amount, count }, [[rounded, count]]);
  }

  add({ values, byUnit }: AmountCounts): void {
    this.counts.values += values;
    for (const [unit, histogram] of byUnit) this.addTo(unit, histogram, histogram.counts);
  }

  /** A percentile is the least value that has that share of all at or below it. */
  get summary(): NumberSummary | undefined {
    const { values, byUnit } = this.counts;
    const [unit, histogram] = [...byUnit].find(([, { count }]) => count >= NUMERIC_SHARE * values) ?? [];
    if (unit === undefined || !histogram) return undefined;
    const { min, max, count, counts } = histogram;
    const rising = [...counts].sort(([a], [b]) => a - b);
    const percentile = (percent: number): number => {
      let left = Math.ceil((percent * count) / 100);
      return Math.min(max, Math.max(min, rising.find(([, own]) => (left -= own) <= 0)![0]));
    };
    return { min, median: percentile(50), p95: percentile(95), max, unit };
  }

  private addTo(unit: Amount['unit'], more: Omit<Histogram, 'counts'>, counts: Iterable<[number, number]>): void {
    const { byUnit } = this.counts;
    const own =
      byUnit.get(unit) ?? byUnit.set(unit, { min: Infinity, max: -Infinity, count: 0, counts: new Map() }).get(unit)!;
    [own.min, own.max] = [Math.min(own.min, more.min), Math.max(own.max, more.max)];
    own.count += more.count;
    for (const [amount, count] of counts) own.counts.set(amount, (own.counts.get(amount) ?? 0) + count);
  }
}
