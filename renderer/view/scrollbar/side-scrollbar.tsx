import type { ReactNode } from 'react';
import { useFrame, usePane, usePaneState } from '../pane/context';
import { sidewaysRoom } from '../pane/movement';
import { Track } from './track';

/** Its room under the text is always kept, so that its coming and going moves nothing. */
export function SideScrollbar(): ReactNode {
  const { scroller } = usePane();
  const geometry = usePaneState((state) => state.geometry);
  const room = useFrame((frame) => (geometry ? sidewaysRoom(frame, geometry) : 0));
  const x = useFrame((frame) => frame.x);
  if (!geometry || room === 0) return null;
  return (
    <div className="side-scrollbar" style={{ left: geometry.gutterWidth }}>
      <Track
        orientation="horizontal"
        label="Sideways"
        position={x / room}
        share={geometry.textWidth / (geometry.textWidth + room)}
        onMove={(position) => scroller.scrollSidewaysTo(position * room)}
      />
    </div>
  );
}
