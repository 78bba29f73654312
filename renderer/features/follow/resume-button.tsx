import { ArrowDownToLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatSize, plural } from '#shared/quantities';
import { useFrame, usePane, useSessionState } from '../../view/pane/context';
import type { Pane } from '../../view/pane/pane';
import { isFiltered } from '../../view/pane/views';
import type { SessionState } from '../../view/session/session';
import { followPart, linesInFile, setFollowing } from './follow';

function whatIsNew(pane: Pane, state: SessionState): string | undefined {
  const { size } = state.file;
  const { seen, passed } = followPart.of(state);
  const lines = linesInFile(state);
  if (isFiltered(pane, state)) return passed ? plural(passed, 'new line') : undefined;
  if (!seen || size <= seen.size || (lines !== undefined && lines === seen.lines)) return undefined;
  if (lines !== undefined && seen.lines !== undefined) return plural(lines - seen.lines, 'new line');
  return `${formatSize(size - seen.size)} of new lines`;
}

/** Shown while following is paused by scrolling up or by selecting. */
export function ResumeButton(): ReactNode {
  const pane = usePane();
  const atEnd = useFrame(({ pinned, window, y }) => pinned || window?.showsEnd(y));
  const label = useSessionState(
    (state) => state.options.follow && !atEnd && (whatIsNew(pane, state) ?? 'Resume following'),
  );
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
