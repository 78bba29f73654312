import type { ReactNode } from 'react';
import { useFrame, useSession, useSessionState } from '../session/hooks';
import { sidewaysRoom } from '../viewport/movement';
import { Track } from './track';

/** Lies over the bottom of the text, so that its coming and going moves nothing. */
export function SideScrollbar(): ReactNode {
  const { scroller } = useSession();
  const geometry = useSessionState((state) => state.geometry);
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
