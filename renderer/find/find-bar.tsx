import { ChevronDown, ChevronUp, History, ListFilter, X } from 'lucide-react';
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { formatCount, plural } from '#shared/quantities';
import { patternProblem } from '#shared/search/pattern';
import { openMenuAt } from '../app/overlay';
import { report } from '../app/toast';
import { useWorkspace } from '../app/workspace';
import { CommandButton } from '../commands/command-button';
import { IconButton } from '../controls/icon-button';
import { PatternField } from '../controls/pattern-field';
import { addFilter } from '../filters/filters';
import { viewOf } from '../filters/queries';
import { encodingLabel } from '../format/encoding-options';
import { useSession, useSessionState, useSummonedField } from '../session/hooks';
import type { FindState, SessionState } from '../session/session';
import { activePattern, closeFind, setPattern, stepMatch } from './find';
import { ScanProgress } from './scan-progress';
import './find.css';

/** What "No matches" must own up to, since it has not seen all the text. */
function reservation(state: SessionState): string {
  const { loading, format } = state.file;
  if (loading) return ' so far';
  if (state.floor > 0 || viewOf(state).kind === 'filtered') return ' in the lines on show';
  return format.mixedWith ? ` in the ${encodingLabel(format.encoding)} text` : '';
}

function countText({ status, hit, ordinal }: FindState, reserved: string): string {
  if (!status) return '';
  const done = status.progress === 1;
  if (status.count === 0) return done ? `No matches${reserved}` : 'Searching…';
  if (!hit || !ordinal) return plural(status.count, 'matching line');
  return `${formatCount(ordinal)} of ${formatCount(Math.max(ordinal, status.count))}${done ? '' : '+'}`;
}

export function FindBar(): ReactNode {
  const session = useSession();
  const find = useSessionState((state) => state.find);
  const history = useWorkspace((state) => state.settings.history);
  const reserved = useSessionState(reservation);
  const field = useSummonedField('find');
  const { pattern } = find;
  if (!find.open) return null;

  const makeFilter = (): void => {
    try {
      addFilter(session, pattern, false);
      closeFind(session);
    } catch (error) {
      report(error);
    }
  };
  const recall = (step: number): void => {
    const recalled = history[history.findIndex(({ text }) => text === pattern.text) + step];
    if (recalled) setPattern(session, recalled);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && event.altKey && activePattern(find)) makeFilter();
    else if (event.key === 'Enter') void stepMatch(session, event.shiftKey ? -1 : 1);
    else if (event.key === 'ArrowUp' || event.key === 'ArrowDown') recall(event.key === 'ArrowUp' ? 1 : -1);
    else if (event.key === 'Escape') closeFind(session);
    else return;
    event.preventDefault();
  };
  const showHistory = ({ currentTarget }: MouseEvent): void => {
    const items = history.map((old) => ({ label: old.text, run: () => setPattern(session, old) }));
    openMenuAt(currentTarget, 'Earlier searches', items);
  };
  const problem = patternProblem(pattern) ?? find.problem;

  return (
    <div className="bar find-bar" role="search">
      <PatternField
        label="Find"
        ref={field}
        pattern={pattern}
        invalid={problem !== undefined}
        onChange={(next) => setPattern(session, next)}
        onKeyDown={onKeyDown}
      />
      <CommandButton command="findPrevious" icon={ChevronUp} />
      <CommandButton command="findNext" icon={ChevronDown} />
      <ScanProgress status={find.status} problem={problem}>
        {countText(find, reserved)}
      </ScanProgress>
      <IconButton
        icon={History}
        label="Earlier searches"
        keys="Up"
        disabled={history.length === 0}
        onClick={showHistory}
      />
      <IconButton
        icon={ListFilter}
        label="Show only these lines"
        keys="Alt+Enter"
        disabled={!activePattern(find)}
        onClick={makeFilter}
      />
      <IconButton icon={X} label="Close find" keys="Esc" onClick={() => closeFind(session)} />
    </div>
  );
}
