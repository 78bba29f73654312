import type { PointerEvent as ReactPointerEvent } from 'react';

/** Follows the pointer from a press until its release, also outside the window. */
export function drag(press: ReactPointerEvent, onMove: (event: PointerEvent) => void, onEnd?: () => void): void {
  const element = press.currentTarget as HTMLElement;
  const done = new AbortController();
  const end = (): void => {
    done.abort();
    onEnd?.();
  };
  element.setPointerCapture(press.pointerId);
  element.addEventListener('pointermove', onMove, { signal: done.signal });
  for (const type of ['pointerup', 'pointercancel']) addEventListener(type, end, { signal: done.signal });
}
