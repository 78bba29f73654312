import { clamp, firstIndex } from '#shared/range';

/**
 * Rising offsets that cut what a pane shows into equal parts: the text's two ends, or under a filter, the quantiles of
 * its lines. The scrollbar, its strip and the digit keys all go by this.
 */
export type Scale = readonly number[];

/** From 0 to 1. */
export function shareAt(scale: Scale, offset: number): number {
  const part = clamp(firstIndex(scale.length, (i) => scale[i]! > offset) - 1, 0, scale.length - 2);
  const [start, end] = [scale[part]!, scale[part + 1]!];
  return clamp((part + (offset - start) / Math.max(1, end - start)) / (scale.length - 1), 0, 1);
}

/** A share may be given as a ratio of whole numbers, so that it is not rounded. */
export function offsetAt(scale: Scale, share: number, whole = 1): number {
  const steps = share * (scale.length - 1);
  const part = clamp(Math.floor(steps / whole), 0, scale.length - 2);
  return scale[part]! + Math.floor(((scale[part + 1]! - scale[part]!) * (steps - part * whole)) / whole);
}
