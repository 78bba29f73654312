import { ArrowDownToLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatSize, plural } from '#shared/quantities';
import { viewOf } from '../filters/queries';
import { useFrame, useSession, useSessionState } from '../session/hooks';
import type { SessionState } from '../session/session';
import { linesInView, setFollowing } from './follow';
import './follow.css';

function whatIsNew(state: SessionState): string {
  const { seen, file } = state;
  const lines = linesInView(state);
  if (!seen || file.size <= seen.size || (lines !== undefined && lines === seen.lines)) return 'Resume following';
  if (lines !== undefined && seen.lines !== undefined) return plural(lines - seen.lines, 'new line');
  return viewOf(state).kind === 'filtered' ? 'Resume following' : `${formatSize(file.size - seen.size)} of new lines`;
}

/** Shown while following is paused by scrolling up. */
export function ResumeButton(): ReactNode {
  const session = useSession();
  const pinned = useFrame((frame) => frame.pinned);
  const label = useSessionState((state) => state.options.follow && !pinned && whatIsNew(state));
  return (
    label && (
      <button
        className="button primary resume"
        title="Resume following (End)"
        onMouseDown={(event) => event.preventDefault()}
        onClick={() => setFollowing(session, true)}
      >
        <ArrowDownToLine size={15} />
        {label}
      </button>
    )
  );
}
