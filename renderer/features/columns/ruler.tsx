import type { ReactNode } from 'react';
import { gridStyle } from '../../view/layout/geometry';
import { useFrame, usePaneState, useSessionState } from '../../view/pane/context';

const STEP = 10;

/** Counts characters from 1, with a tick after each and a number at every tenth. */
export function Ruler(): ReactNode {
  const wanted = useSessionState((state) => state.options.ruler);
  const geometry = usePaneState((state) => (wanted ? state.geometry : undefined));
  const x = useFrame((frame) => frame.x);
  if (!geometry) return null;
  const stepWidth = STEP * geometry.cellWidth;
  const first = Math.floor(x / stepWidth);
  const steps = Array.from({ length: Math.ceil(geometry.textWidth / stepWidth) + 1 }, (_, i) => first + i);
  return (
    <div className="above-text ruler mono" role="img" aria-label="Character ruler" style={gridStyle(geometry)}>
      <div className="above-gutter" />
      <div className="above-rows">
        {steps.map((step) => (
          <div key={step} style={{ left: step * stepWidth - x, width: stepWidth }}>
            {(step + 1) * STEP}
          </div>
        ))}
      </div>
    </div>
  );
}
