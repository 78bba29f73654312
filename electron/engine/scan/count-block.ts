import { addressOf, kernel } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import type { LineBreaks } from '../text/line-breaks';
import { ALL_NUL } from './task';

/** One block's entry in the line index. `start` and `end` are offsets. */
export function countBlock(breaks: LineBreaks, window: ByteWindow, start: number, end: number): number {
  const [from, to] = [start - window.startOffset, end - window.startOffset];
  const count = breaks.count(window, from, to);
  if (count > 0 || window.bytes[from] !== 0) return count;
  const address = addressOf(window.bytes, from, to);
  return kernel.isAllZero(address + from, address + to) ? ALL_NUL : 0;
}
