import { ArrowDownToLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatSize, plural } from '#shared/quantities';
import { useFrame, usePane, useSessionState } from '../../view/pane/context';
import type { Pane } from '../../view/pane/pane';
import { isFiltered } from '../../view/pane/views';
import type { SessionState } from '../../view/session/session';
import { followPart, linesInView, setFollowing } from './follow';

function whatIsNew(pane: Pane, state: SessionState): string {
  const { file } = state;
  const { seen } = followPart.of(state);
  const lines = linesInView(pane, state);
  if (!seen || file.size <= seen.size || (lines !== undefined && lines === seen.lines)) return 'Resume following';
  if (lines !== undefined && seen.lines !== undefined) return plural(lines - seen.lines, 'new line');
  return isFiltered(pane, state) ? 'Resume following' : `${formatSize(file.size - seen.size)} of new lines`;
}

/** Shown while following is paused by scrolling up. */
export function ResumeButton(): ReactNode {
  const pane = usePane();
  const pinned = useFrame((frame) => frame.pinned);
  const label = useSessionState((state) => state.options.follow && !pinned && whatIsNew(pane, state));
  return (
    label && (
      <button
        className="button primary resume"
        title="Resume following (End)"
        onMouseDown={(event) => event.preventDefault()}
        onClick={() => setFollowing(pane, true)}
      >
        <ArrowDownToLine size={15} />
        {label}
      </button>
    )
  );
}
