import { Download, ListFilter, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { CommandButton } from '../../base/controls/command-button';
import { useSessionState } from '../../view/pane/context';
import { conversionOf, showInstant } from '../log/times';
import { chartPart, type Chart } from './chart';
import { TimelineChart } from './timeline-chart';
import './timeline.css';

/** Volume, errors and warnings over time. */
export function TimelineStrip({ chart }: { chart: Chart }): ReactNode {
  const conversion = useSessionState(useShallow(conversionOf));
  const zoomed = useSessionState((state) => chartPart.of(state).zooms.length > 0);
  const end = (time: number): ReactNode => (
    <span className="timeline-end muted">
      {showInstant(chart.timeline, time, conversion)
        .replace(/^\d{4}-/, '')
        .replace(' ', '\n')}
    </span>
  );
  return (
    <div className="timeline">
      {end(chart.period.start)}
      <TimelineChart chart={chart} />
      {end(chart.period.end - 1)}
      {zoomed && (
        <span className="timeline-tools">
          <CommandButton command="filterSpan" icon={ListFilter} />
          <CommandButton command="exportSpan" icon={Download} />
          <CommandButton command="widenSpan" icon={ZoomOut} />
        </span>
      )}
    </div>
  );
}
