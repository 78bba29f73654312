import type { ReactNode } from 'react';
import { late } from '../../base/late';
import { useWorkspace } from '../../base/workspace';
import { useSessionState } from '../../view/pane/context';
import { chartPart, type Chart } from './chart';

const TimelineStrip = late<{ chart: Chart }>(async () => (await import('./timeline-strip')).TimelineStrip);

/** Only a log whose times are in order has one. */
export function TimelineSlot(): ReactNode {
  const wanted = useWorkspace((state) => state.settings.timeline);
  const chart = useSessionState((state) => chartPart.of(state).chart);
  return wanted && chart && <TimelineStrip chart={chart} />;
}
