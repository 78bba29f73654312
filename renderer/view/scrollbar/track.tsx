import type { PointerEvent, ReactNode } from 'react';
import { clamp } from '#shared/range';
import { drag } from '../../base/controls/drag';
import { usePane } from '../pane/context';
import type { Thumb } from './thumb';
import './scrollbar.css';

const MIN_THUMB_PIXELS = 28;

interface TrackProps extends Thumb {
  orientation: 'vertical' | 'horizontal';
  label: string;
  onMove(position: number): void;
  onHold?(held: boolean): void;
  /** Shown beside the thumb. */
  children?: ReactNode;
}

/** A scrollbar that deals in shares. A press beside the thumb brings the thumb there and goes on as a drag. */
export function Track({ orientation, label, position, share, onMove, onHold, children }: TrackProps): ReactNode {
  const { id } = usePane();
  const vertical = orientation === 'vertical';
  const press = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    const box = event.currentTarget.getBoundingClientRect();
    const along = (at: { clientX: number; clientY: number }): number =>
      vertical ? at.clientY - box.top : at.clientX - box.left;
    const length = vertical ? box.height : box.width;
    const thumb = Math.max(MIN_THUMB_PIXELS, share * length);
    const room = length - thumb;
    const intoThumb = along(event) - position * room;
    const onThumb = intoThumb >= 0 && intoThumb <= thumb;
    const follow = (at: { clientX: number; clientY: number }): void =>
      onMove(clamp((along(at) - (onThumb ? intoThumb : thumb / 2)) / room, 0, 1));
    onHold?.(true);
    if (!onThumb) follow(event);
    drag(event, follow, () => onHold?.(false));
  };
  const length = `max(${MIN_THUMB_PIXELS}px, ${share * 100}%)`;
  const start = `calc((100% - ${length}) * ${position})`;
  return (
    <div
      className="track"
      role="scrollbar"
      aria-label={label}
      aria-controls={id}
      aria-orientation={orientation}
      aria-valuenow={Math.round(position * 100)}
      onPointerDown={share < 1 ? press : undefined}
      onMouseDown={(event) => event.preventDefault()}
    >
      {share < 1 && (
        <div
          className="thumb"
          data-testid={vertical ? 'thumb' : undefined}
          style={vertical ? { top: start, height: length } : { left: start, width: length }}
        >
          {children}
        </div>
      )}
    </div>
  );
}
