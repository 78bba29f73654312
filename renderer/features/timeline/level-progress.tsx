import type { ReactNode } from 'react';
import { BARS } from '#shared/log/timeline';
import { useWorkspace } from '../../base/workspace';
import { useSession, useSessionState } from '../../view/pane/context';
import { chartPart } from './chart';

/** In the status bar, while the timeline's errors and warnings are estimates. */
export function LevelProgress(): ReactNode {
  const session = useSession();
  const wanted = useWorkspace((state) => state.settings.timeline);
  const { chart, levels, paused, problem } = useSessionState(chartPart.of);
  const indexed = useSessionState(({ file }) => file.index.progress === 1 && file.loading?.progress === undefined);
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
