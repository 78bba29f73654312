/** From `start` up to but not including `end`. The owner says whether these are bytes or string indexes. */
export interface Range {
  start: number;
  end: number;
}

export type Direction = 1 | -1;

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

/** The first index below `length` that passes a test which all later ones pass too; else `length`. */
export function firstIndex(length: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
