import { clamp } from '#shared/range';
import { shareAt, type Scale } from '../scroller/scale';
import { visibleBytes } from '../scroller/on-screen';
import type { Frame } from '../scroller/scroller';

/** Both are shares from 0 to 1: of the way along, and of the content that is on screen. */
export interface Thumb {
  position: number;
  share: number;
}

/** The whole view is in hand, so the scrollbar can go by pixels instead of its scale. */
export function isWhole({ window }: Frame): boolean {
  return window !== undefined && window.atStart && window.atEnd;
}

export function thumbOf(frame: Frame, scale: Scale): Thumb {
  const { window, y, pinned } = frame;
  if (!window) return { position: 0, share: 1 };
  if (isWhole(frame)) {
    const { lastY, measure } = window;
    return lastY > 0
      ? { position: y / lastY, share: measure.height / (lastY + measure.height) }
      : { position: 0, share: 1 };
  }
  const { start, end } = visibleBytes(frame);
  const top = shareAt(scale, start);
  // A folded run of NULs can put most of the file's bytes on one screen; the thumb must still have room to move.
  const share = Math.min(scale.length > 2 ? 0.5 : 0.1, shareAt(scale, end) - top);
  const position = pinned ? 1 : window.atStart && y === 0 ? 0 : top / (1 - share);
  return { position: clamp(position, 0, 1), share };
}
