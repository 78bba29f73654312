import type { FilterSet } from '#shared/api/stored';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { literal, type Pattern } from '#shared/search/pattern';
import type { ScanState } from '../../base/controls/scan-progress';
import { focusText } from '../../base/overlay';
import { say } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { selectedText } from '../../view/selection/selection';
import { setOptions, type Session } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { watchScan } from '../../view/session/watch-scan';
import { whenChanged } from '../../view/session/when-changed';
import { filterQuery } from './query';

/** The filters themselves are among the session's options, since they are remembered. */
export const filtersPart = statePart<{ barOpen: boolean; scan: ScanState }>({ barOpen: false, scan: {} });

export function hasFilters({ filters, level }: FilterSet): boolean {
  return filters.length > 0 || level !== undefined;
}

/** Changing the filters puts them in force. */
export function changeFilters(session: Session, change: Partial<FilterSet>): void {
  setOptions(session, { filterSet: { ...session.get().options.filterSet, ...change }, filtered: true });
}

export function addFilter(session: Session, pattern: Pattern, exclude: boolean): void {
  const { filters } = session.get().options.filterSet;
  const others = filters.filter((filter) => JSON.stringify(filter.pattern) !== JSON.stringify(pattern));
  if (others.length >= limits.filters) {
    throw new FathomError('too-large', `There can be at most ${limits.filters} filters.`);
  }
  changeFilters(session, { filters: [...others, { pattern, exclude, enabled: true }] });
}

export async function filterForSelection(pane: Pane, exclude: boolean): Promise<void> {
  addFilter(pane.session, literal(await selectedText(pane)), exclude);
}

/** The shortcut goes to the field, and from there back to the text. */
export function toggleFilterBar(session: Session): void {
  if (document.activeElement?.closest('.new-filter')) return closeFilterBar(session);
  filtersPart.set(session, { barOpen: true });
  session.set({ summoned: 'filter' });
}

export function closeFilterBar(session: Session): void {
  filtersPart.set(session, { barOpen: false });
  focusText();
}

export function toggleWarnings(session: Session): void {
  const { filtered, filterSet } = session.get().options;
  changeFilters(session, { level: filtered && filterSet.level ? undefined : 'warning' });
}

export function toggleFiltered(session: Session): void {
  const { filtered, filterSet } = session.get().options;
  if (hasFilters(filterSet)) setOptions(session, { filtered: !filtered });
  else say('There are no filters yet.');
}

/** Leaves the filtered view. The current line keeps its place on screen. */
export function showInFullFile(session: Session): void {
  if (filterQuery(session.get())) setOptions(session, { filtered: false });
}

/** Keeps the scan of the filtered view running, and its count up to date. */
export function trackFilters({ session }: Pane): void {
  whenChanged(
    session,
    (state) => ({ query: filterQuery(state), generation: state.file.generation }),
    ({ query }, signal) => {
      filtersPart.set(session, { scan: {} });
      if (query) watchScan(session, query, signal, (scan) => filtersPart.set(session, { scan }));
    },
  );
}
