/** From `start` up to but not including `end`. The owner says whether these are bytes or string indexes. */
export interface Range {
  start: number;
  end: number;
}

export type Direction = 1 | -1;

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}
