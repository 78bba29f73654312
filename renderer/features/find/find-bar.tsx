import { ChevronDown, ChevronUp, History, ListFilter, PanelBottom, X } from 'lucide-react';
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { formatCount, plural } from '#shared/quantities';
import { patternProblem } from '#shared/search/pattern';
import { CommandButton } from '../../base/controls/command-button';
import { IconButton } from '../../base/controls/icon-button';
import { openMenuAt } from '../../base/controls/open-menu';
import { PatternField } from '../../base/controls/pattern-field';
import { PatternHint } from '../../base/controls/pattern-hint';
import { ScanProgress } from '../../base/controls/scan-progress';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { usePane, useSessionState, useSummonedField } from '../../view/pane/context';
import { addFilter } from '../filters/filters';
import { activePattern, closeFind, findPart, reservation, setPattern, submitFind, type FindState } from './find';
import './find.css';

function countText({ status, ordinal }: FindState, reserved: string): string {
  if (!status) return '';
  const done = status.progress === 1;
  if (status.count === 0) return done ? `No matches${reserved}` : 'Searching…';
  if (!ordinal) return plural(status.count, 'matching line');
  return `${formatCount(ordinal)} of ${formatCount(Math.max(ordinal, status.count))}${done ? '' : '+'}`;
}

export function FindBar(): ReactNode {
  const pane = usePane();
  const find = useSessionState(findPart.of);
  const history = useWorkspace((state) => state.settings.history);
  const reserved = useSessionState((state) => reservation(pane, state));
  const results = useSessionState(({ options }) => options.results ?? false);
  const field = useSummonedField('find');
  const { pattern } = find;
  if (!find.open) return null;

  const makeFilter = (): void => {
    try {
      addFilter(pane.session, pattern, false);
      closeFind(pane);
    } catch (error) {
      report(error);
    }
  };
  const recall = (step: number): void => {
    const recalled = history[history.findIndex(({ text }) => text === pattern.text) + step];
    if (recalled) setPattern(pane, recalled);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && event.altKey && activePattern(find)) makeFilter();
    else if (event.key === 'Enter') submitFind(pane, event.shiftKey ? -1 : 1);
    else if (event.key === 'ArrowUp' || event.key === 'ArrowDown') recall(event.key === 'ArrowUp' ? 1 : -1);
    else if (event.key === 'Escape') closeFind(pane);
    else return;
    event.preventDefault();
  };
  const showHistory = ({ currentTarget }: MouseEvent): void => {
    const items = history.map((old) => ({ label: old.text, run: () => setPattern(pane, old) }));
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
        onChange={(next) => setPattern(pane, next)}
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
      <CommandButton command="results" icon={PanelBottom} pressed={results} />
      <IconButton
        icon={ListFilter}
        label="Show only these lines"
        keys="Alt+Enter"
        disabled={!activePattern(find)}
        onClick={makeFilter}
      />
      <IconButton icon={X} label="Close find" keys="Esc" onClick={() => closeFind(pane)} />
    </div>
  );
}

/** It shows while the scan is still running too, since in a large file that is when it saves time. */
export function FindHint(): ReactNode {
  const pane = usePane();
  const { open, status, pattern } = useSessionState(findPart.of);
  return open && status?.count === 0 && <PatternHint pattern={pattern} onUse={(meant) => setPattern(pane, meant)} />;
}
