import { BookMarked, Eye, EyeOff, X } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { NO_FILTERS } from '#shared/api/settings';
import type { FilterSet } from '#shared/api/stored';
import { toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Level } from '#shared/log/level';
import { plural } from '#shared/quantities';
import { clamp } from '#shared/range';
import { compilePattern, patternProblem } from '#shared/search/pattern';
import { CommandButton } from '../../base/controls/command-button';
import { IconButton } from '../../base/controls/icon-button';
import { Options } from '../../base/controls/options';
import { EMPTY_PATTERN, PatternField } from '../../base/controls/pattern-field';
import { ScanProgress } from '../../base/controls/scan-progress';
import { late } from '../../base/late';
import { openFileDialog, useSession, useSessionState, useSummonedField } from '../../view/pane/context';
import { addFilter, changeFilters, closeFilterBar, filtersPart, hasFilters } from './filters';
import './filters.css';

const SavedFilters = late(async () => (await import('./saved-filters')).SavedFilters);

type Filter = FilterSet['filters'][number];

const LEVEL_CHOICES = { '': 'All levels', info: 'Info and above', warning: 'Warnings and above', error: 'Errors' };

function NewFilter(): ReactNode {
  const session = useSession();
  const field = useSummonedField('filter');
  const [pattern, setPattern] = useState(EMPTY_PATTERN);
  const [problem, setProblem] = useState<string>();

  const add = (exclude: boolean): void => {
    try {
      compilePattern(pattern);
      if (pattern.text) addFilter(session, pattern, exclude);
      setPattern({ ...pattern, text: '' });
    } catch (error) {
      setProblem(toFailure(error).message);
    }
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') add(event.shiftKey);
    if (event.key !== 'Escape') return;
    event.preventDefault();
    closeFilterBar(session);
  };
  const onChange = (next: typeof pattern): void => {
    setPattern(next);
    setProblem(undefined);
  };
  return (
    <div className="bar new-filter">
      <PatternField label="Filter" ref={field} invalid={problem !== undefined} {...{ pattern, onChange, onKeyDown }} />
      <button className="button" title="Show the lines that match (Enter)" onClick={() => add(false)}>
        Include
      </button>
      <button className="button" title="Hide the lines that match (Shift+Enter)" onClick={() => add(true)}>
        Exclude
      </button>
      <span className="problem" role="alert">
        {problem}
      </span>
    </div>
  );
}

function Chip({ filter, replace }: { filter: Filter; replace(next: Filter | undefined): void }): ReactNode {
  const { pattern, exclude, enabled } = filter;
  const problem = patternProblem(pattern);
  const text = pattern.regex ? `/${pattern.text}/` : pattern.text;
  return (
    <span className="chip" data-exclude={exclude} data-enabled={enabled}>
      <label className="check" title={text}>
        <input type="checkbox" checked={enabled} onChange={() => replace({ ...filter, enabled: !enabled })} />
        <span className="mono">{text}</span>
      </label>
      {problem && <span className="problem">{problem}</span>}
      <IconButton
        icon={exclude ? EyeOff : Eye}
        label={exclude ? `Hiding ${text}; show it instead` : `Showing ${text}; hide it instead`}
        onClick={() => replace({ ...filter, exclude: !exclude })}
      />
      <IconButton icon={X} label={`Remove the filter ${text}`} onClick={() => replace(undefined)} />
    </span>
  );
}

function FilterCount(): ReactNode {
  const scan = useSessionState((state) => filtersPart.of(state).scan);
  return <ScanProgress {...scan}>{scan.status && plural(scan.status.count, 'line')}</ScanProgress>;
}

/** The filters of a tab. It stays on show while there are any, since they hide lines. */
export function FilterBar(): ReactNode {
  const session = useSession();
  const open = useSessionState((state) => filtersPart.of(state).barOpen);
  const filterSet = useSessionState((state) => state.options.filterSet);
  const filtered = useSessionState((state) => state.options.filtered && !state.options.hex);
  const { filters, matchAny, context, level } = filterSet;
  if (!open && !hasFilters(filterSet)) return null;

  const change = (next: Partial<FilterSet>): void => changeFilters(session, next);
  const replaceAt = (index: number) => (next: Filter | undefined) =>
    change({ filters: filters.flatMap((filter, i) => (i === index ? (next ?? []) : filter)) });
  const removeAll = (): void => {
    change({ ...NO_FILTERS, level: undefined });
    closeFilterBar(session);
  };
  return (
    <div role="group" aria-label="Filters">
      {open && <NewFilter />}
      <div className="bar filters" data-in-force={filtered}>
        <select
          className="field"
          aria-label="Level"
          value={level ?? ''}
          onChange={({ target }) => change({ level: (target.value || undefined) as Level | undefined })}
        >
          <Options of={LEVEL_CHOICES} />
        </select>
        {filters.map((filter, i) => (
          <Chip key={i} filter={filter} replace={replaceAt(i)} />
        ))}
        {filters.filter(({ exclude }) => !exclude).length > 1 && (
          <button
            className="button"
            title="Whether a line needs all the include filters or any one"
            onClick={() => change({ matchAny: !matchAny })}
          >
            {matchAny ? 'Match any' : 'Match all'}
          </button>
        )}
        <span className="spacer" />
        {filtered ? <FilterCount /> : <span className="muted">Showing the full file</span>}
        <label className="check muted" title="Lines to show before and after each match">
          Context
          <input
            className="field"
            type="number"
            min={0}
            max={limits.contextLines}
            value={context}
            onChange={({ target }) =>
              change({ context: clamp(Math.floor(target.valueAsNumber || 0), 0, limits.contextLines) })
            }
          />
        </label>
        <CommandButton command="toggleFiltered" icon={Eye} pressed={!filtered} />
        <IconButton icon={BookMarked} label="Saved filters" onClick={() => openFileDialog(SavedFilters)} />
        <IconButton icon={X} label="Remove all filters" onClick={removeAll} />
      </div>
    </div>
  );
}
