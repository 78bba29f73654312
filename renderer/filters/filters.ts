import type { FilterSet } from '#shared/api/stored';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { literal, type Pattern } from '#shared/search/pattern';
import { focusText } from '../app/overlay';
import { say } from '../app/toast';
import { watchScan } from '../find/watch-scan';
import { selectedText } from '../selection/selection';
import { setOptions, whenChanged, type Session } from '../session/session';
import { filterQuery } from './queries';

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

export async function filterForSelection(session: Session, exclude: boolean): Promise<void> {
  addFilter(session, literal(await selectedText(session)), exclude);
}

/** The shortcut goes to the field, and from there back to the text. */
export function toggleFilterBar(session: Session): void {
  const filterBar = !document.activeElement?.closest('.new-filter');
  session.set({ filterBar, summoned: filterBar ? 'filter' : undefined });
  if (!filterBar) focusText();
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

/** Keeps the scan of the filtered view running, and its count up to date. */
export function trackFilters(session: Session): void {
  whenChanged(
    session,
    (state) => ({ query: filterQuery(state), generation: state.file.generation }),
    ({ query }, signal) => {
      session.set({ filterScan: {} });
      if (query) watchScan(session, query, signal, (filterScan) => session.set({ filterScan }));
    },
  );
}
