import { Download, ListFilter, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { BARS } from '#shared/log/timeline';
import { CommandButton } from '../../base/controls/command-button';
import { useWorkspace } from '../../base/workspace';
import { useSession, useSessionState } from '../../view/pane/context';
import { conversionOf, showInstant } from '../log/times';
import { chartPart, type Chart } from './chart';
import { TimelineChart } from './timeline-chart';
import './timeline.css';

function Strip({ chart }: { chart: Chart }): ReactNode {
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

/** Volume, errors and warnings over time, for a log whose times are in order. */
export function TimelineStrip(): ReactNode {
  const wanted = useWorkspace((state) => state.settings.timeline);
  const chart = useSessionState((state) => chartPart.of(state).chart);
  return wanted && chart && <Strip chart={chart} />;
}

/** In the status bar, while the timeline's errors and warnings are estimates. */
export function LevelProgress(): ReactNode {
  const session = useSession();
  const wanted = useWorkspace((state) => state.settings.timeline);
  const { chart, levels, paused, problem } = useSessionState(chartPart.of);
  const indexed = useSessionState(({ file }) => file.index.progress === 1);
  if (!wanted || !chart) return null;
  if (problem)
    return (
      <span className="problem" title={problem}>
        Errors not counted
      </span>
    );
  return (
    indexed &&
    levels &&
    levels.counted < BARS && (
      <button
        className="late"
        title={`The timeline’s pale bars are estimates. ${paused ? 'Go on' : 'Pause'} counting.`}
        onClick={() => chartPart.set(session, { paused: !paused })}
      >
        {paused ? 'Error count paused at' : 'Counting errors'} {Math.floor(levels.progress * 100)}%
      </button>
    )
  );
}
