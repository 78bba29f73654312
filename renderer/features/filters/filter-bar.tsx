import { BookMarked, Clock, Eye, EyeOff, PanelBottom, Variable, X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { NO_FILTERS } from '#shared/api/settings';
import type { Filter, FilterSet } from '#shared/api/stored';
import { limits } from '#shared/limits';
import { hasLongEntries } from '#shared/log/format';
import type { Level } from '#shared/log/level';
import { plural } from '#shared/quantities';
import { clamp } from '#shared/range';
import type { TimeSpan } from '#shared/api/query';
import { CommandButton } from '../../base/controls/command-button';
import { IconButton } from '../../base/controls/icon-button';
import { Options } from '../../base/controls/options';
import { ScanProgress } from '../../base/controls/scan-progress';
import { late } from '../../base/late';
import { openFileDialog, useSession, useSessionState } from '../../view/pane/context';
import { closeFilterField, editFilter } from './draft';
import { changeFilters, describeSpan, replaceFilters } from './filters';
import { NewFilter } from './new-filter';
import { currentFilters, filterProblem, spanProblem } from './query';
import { NO_DRAFT, filtersPart, hasFilters, isListedBelow, isSameFilter } from './state';
import './filters.css';

const SavedFilters = late(async () => (await import('./saved-filters')).SavedFilters);

const LEVEL_CHOICES = { '': 'All levels', info: 'Info and above', warning: 'Warnings and above', error: 'Errors' };

function Chip({ filter, replace }: { filter: Filter; replace(next: Filter | undefined): void }): ReactNode {
  const session = useSession();
  const { pattern, exclude, enabled } = filter;
  const edited = useSessionState((state) => isSameFilter(filter, filtersPart.of(state).draft.editing));
  const problem = filterProblem(filter);
  const text = pattern.regex ? `/${pattern.text}/` : pattern.text;
  const change = (next: Filter | undefined): void => {
    if (edited) filtersPart.set(session, { draft: NO_DRAFT });
    replace(next);
  };
  return (
    <span className="chip" data-exclude={exclude} data-enabled={enabled} data-edited={edited}>
      <input
        type="checkbox"
        aria-label={text}
        checked={enabled}
        onChange={() => change({ ...filter, enabled: !enabled })}
      />
      {filter.field && <Variable aria-label="Field" />}
      <button
        className="mono"
        aria-label={`Edit the filter ${text}`}
        title={`Edit ${text}`}
        onClick={() => editFilter(session, filter)}
      >
        {text}
      </button>
      {problem && <span className="problem">{problem}</span>}
      <IconButton
        icon={exclude ? EyeOff : Eye}
        label={exclude ? `Hiding ${text}; show it instead` : `Showing ${text}; hide it instead`}
        onClick={() => change({ ...filter, exclude: !exclude })}
      />
      <IconButton icon={X} label={`Remove the filter ${text}`} onClick={() => change(undefined)} />
    </span>
  );
}

function SpanChip({ span }: { span: TimeSpan }): ReactNode {
  const session = useSession();
  const problem = useSessionState((state) => spanProblem(state, span));
  const converted = useSessionState(({ options }) => (options.zone ?? 'log') !== 'log');
  const text = describeSpan(span) + (converted && (span.zone ?? 'log') === 'log' ? " (the log's time)" : '');
  return (
    <span className="chip span-chip" title={text}>
      <Clock aria-label="Time" />
      <span className="mono">{text}</span>
      {problem && <span className="problem">{problem}</span>}
      <IconButton
        icon={X}
        label="Remove the span of time"
        onClick={() => changeFilters(session, { span: undefined })}
      />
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
  const filtered = useSessionState((state) => currentFilters(state).inForce);
  const listed = useSessionState((state) => isListedBelow(state.options, currentFilters(state)));
  const results = useSessionState(({ options }) => options.results ?? false);
  const hasEntries = useSessionState(({ file: { log } }) => log !== undefined && hasLongEntries(log));
  const { filters, matchAny, context, level, span, singleLines = false } = filterSet;
  const chips = useRef<HTMLDivElement>(null);
  // Where they do not all fit, the newest is the one to see.
  useEffect(() => void chips.current?.scrollTo(chips.current.scrollWidth, 0), [filters.length]);
  if (!open && !hasFilters(filterSet)) return null;

  const change = (next: Partial<FilterSet>): void => changeFilters(session, next);
  const replaceAt = (index: number) => (next: Filter | undefined) =>
    change({ filters: filters.flatMap((filter, i) => (i === index ? (next ?? []) : filter)) });
  const removeAll = (): void => {
    replaceFilters(session, NO_FILTERS);
    closeFilterField(session);
  };
  return (
    <div role="group" aria-label="Filters">
      {open && <NewFilter />}
      <div className="bar filters" data-in-force={filtered || listed}>
        <select
          className="field"
          aria-label="Level"
          value={level ?? ''}
          onChange={({ target }) => change({ level: (target.value || undefined) as Level | undefined })}
        >
          <Options of={LEVEL_CHOICES} />
        </select>
        <div className="chips" ref={chips} onWheel={(event) => event.currentTarget.scrollBy(event.deltaY, 0)}>
          {span && <SpanChip span={span} />}
          {filters.map((filter, i) => (
            <Chip key={i} filter={filter} replace={replaceAt(i)} />
          ))}
          {filters.filter(({ exclude }) => !exclude).length > 1 && (
            <button
              className="button"
              title="Whether all the include filters must match, or any one"
              onClick={() => change({ matchAny: !matchAny })}
            >
              {matchAny ? 'Match any' : 'Match all'}
            </button>
          )}
        </div>
        <div className="filter-controls">
          {!filtered && !listed && <span className="muted if-wide">Showing the full file</span>}
          <FilterCount />
          {hasEntries && (
            <label
              className="check muted"
              title="A pattern keeps or drops only the line that it matches, and not its whole entry"
            >
              <input type="checkbox" checked={singleLines} onChange={() => change({ singleLines: !singleLines })} />
              <span className="if-wide">Single lines</span>
              <span className="if-narrow" aria-hidden>
                Lines
              </span>
            </label>
          )}
          <label className="check muted" title="Lines to show before and after each match">
            <span className="if-wide">Context</span>
            <span className="if-narrow" aria-hidden>
              ±
            </span>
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
          <CommandButton command="results" icon={PanelBottom} pressed={results} />
          <CommandButton command="toggleFiltered" icon={Eye} pressed={!filtered} />
          <IconButton icon={BookMarked} label="Saved filters" onClick={() => openFileDialog(SavedFilters)} />
          <IconButton icon={X} label="Remove all filters" onClick={removeAll} />
        </div>
      </div>
    </div>
  );
}
