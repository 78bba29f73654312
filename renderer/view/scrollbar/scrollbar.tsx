import { useState, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { MAIN_TEXT_ID } from '../../base/overlay';
import { useFrame, usePane } from '../pane/context';
import { notePlace } from '../pane/jumps';
import { askHooks } from '../pane/pane';
import { useScale } from '../pane/pane-scale';
import { visibleRows } from '../scroller/on-screen';
import { offsetAt } from '../scroller/scale';
import { isWhole, thumbOf } from './thumb';
import { Track } from './track';

function ThumbTip({ position }: { position: number }): ReactNode {
  const pane = usePane();
  const tip = useFrame((frame) =>
    askHooks(pane, (hook) => hook.describeRows?.(pane.session.get(), visibleRows(frame))),
  );
  return (
    <span className="thumb-tip floating">
      {tip && <span className="mono">{tip}</span>}
      <span className="muted">{(position * 100).toFixed(1)}%</span>
    </span>
  );
}

/** The vertical scrollbar. It maps to bytes, or to the counts of a filter, so it works at any size and needs no index. */
export function Scrollbar(): ReactNode {
  const pane = usePane();
  const { scroller } = pane;
  const scale = useScale();
  // Finer than any screen, and coarse enough that scrolling in a large file seldom draws the thumb again.
  const rounded = (share: number): number => Math.round(share * 4096) / 4096;
  const thumb = useFrame(
    useShallow((frame) => {
      const { position, share } = thumbOf(frame, scale);
      return { position: rounded(position), share: rounded(share) };
    }),
  );
  /** While it is held, the thumb stays under the pointer and keeps its size, whatever rows turn up. */
  const [held, setHeld] = useState<typeof thumb>();

  const move = (position: number): void => {
    const frame = scroller.frame.getState();
    setHeld((old) => old && { ...old, position });
    if (isWhole(frame) && !frame.jumping) scroller.scrollBy(position * frame.window!.lastY - frame.y);
    else if (position === 1) scroller.showEnd();
    else scroller.show(position && offsetAt(scale, position * (1 - thumb.share)));
  };
  const hold = (holding: boolean): void => {
    if (holding) notePlace(pane);
    setHeld(holding ? thumb : undefined);
  };
  return (
    <Track
      orientation="vertical"
      label={`Place in the ${pane.id === MAIN_TEXT_ID ? 'file' : pane.id}`}
      {...(held ?? thumb)}
      onMove={move}
      onHold={hold}
    >
      {held && <ThumbTip position={held.position} />}
    </Track>
  );
}
