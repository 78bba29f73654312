import { useState, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { useFrame, usePane, useSessionState } from '../pane/context';
import { notePlace } from '../pane/jumps';
import { askHooks } from '../pane/pane';
import { shownFloor } from '../pane/views';
import { isWhole, thumbOf } from './thumb';
import { Track } from './track';

/** The vertical scrollbar. It maps to bytes, so it works at any size and needs no index. */
export function Scrollbar(): ReactNode {
  const pane = usePane();
  const { scroller } = pane;
  const size = useSessionState((state) => state.file.size);
  const floor = useSessionState(shownFloor);
  // Finer than any screen, and coarse enough that scrolling in a large file seldom draws the thumb again.
  const rounded = (share: number): number => Math.round(share * 4096) / 4096;
  const thumb = useFrame(
    useShallow((frame) => {
      const { position, share } = thumbOf(frame, floor, size);
      return { position: rounded(position), share: rounded(share) };
    }),
  );
  /** While it is held, the thumb stays under the pointer and keeps its size, whatever rows turn up. */
  const [held, setHeld] = useState<typeof thumb>();

  const offsetAt = (position: number): number => floor + Math.floor(position * (size - floor));
  const move = (position: number): void => {
    const frame = scroller.frame.getState();
    setHeld((old) => old && { ...old, position });
    if (isWhole(frame) && !frame.jumping) scroller.scrollBy(position * frame.window!.lastY - frame.y);
    else if (position === 1) scroller.showEnd();
    else scroller.show(offsetAt(position));
  };
  const hold = (holding: boolean): void => {
    if (holding) notePlace(pane);
    setHeld(holding ? thumb : undefined);
  };
  const tip = useSessionState(
    (state) => held && askHooks(pane, (hook) => hook.describeOffset?.(state, offsetAt(held.position))),
  );
  return (
    <Track orientation="vertical" label="Place in the file" {...(held ?? thumb)} onMove={move} onHold={hold}>
      {held && (
        <span className="thumb-tip floating">
          {tip && <span className="mono">{tip}</span>}
          <span className="muted">{(held.position * 100).toFixed(1)}%</span>
        </span>
      )}
    </Track>
  );
}
