import type { ReactNode } from 'react';
import type { Filter } from '#shared/api/stored';
import { hintFor } from '#shared/search/hints';
import type { Pattern } from '#shared/search/pattern';
import { PatternHint } from '../../base/controls/pattern-hint';
import { useSession, useSessionState } from '../../view/pane/context';
import type { SessionState } from '../../view/session/session';
import { changeFilters } from './filters';
import { draftFilter, filtersPart } from './state';

/** A filter that may be misspelt: one to include while no line passes, or one to exclude while all do. */
function suspectFilter(state: SessionState): Filter | undefined {
  const { options, file } = state;
  const count = filtersPart.of(state).scan.status?.count;
  if (count === undefined || draftFilter(state)) return undefined;
  return options.filterSet.filters.find(
    ({ enabled, exclude, pattern, field }) =>
      enabled && !field && count === (exclude ? file.index.lines : 0) && hintFor(pattern),
  );
}

export function FilterHint(): ReactNode {
  const session = useSession();
  const suspect = useSessionState(suspectFilter);
  const use = (pattern: Pattern): void => {
    const { filters } = session.get().options.filterSet;
    changeFilters(session, {
      filters: filters.map((filter) => (filter === suspect ? { ...filter, pattern } : filter)),
    });
  };
  return suspect && <PatternHint pattern={suspect.pattern} onUse={use} />;
}
