import { parseTime } from '#shared/api/position';
import type { Selects } from '#shared/api/results';
import { NO_FILTERS } from '#shared/api/settings';
import type { Filter, FilterSet } from '#shared/api/stored';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import {
  listFields,
  parseFieldTest,
  spanOfTest,
  unknownFields,
  writeFieldTest,
  type FieldTest,
} from '#shared/log/field-test';
import { levelEvidence } from '#shared/log/format';
import { describeTimes } from '#shared/quantities';
import { literal, type Pattern } from '#shared/search/pattern';
import type { TimeSpan } from '#shared/api/query';
import { say } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { hasBeenShown } from '../../view/pane/views';
import { selectedText } from '../../view/selection/selection';
import { setOptions, type Session, type TextState } from '../../view/session/session';
import { watchScan } from '../../view/session/watch-scan';
import { whenChanged } from '../../view/session/when-changed';
import { filterQuery, filteredView } from './query';
import { NO_DRAFT, filtersPart, hasFilters, isListedBelow, isSameFilter, withFilter } from './state';

export function describeSpan({ since, until, zone = 'log' }: TimeSpan): string {
  const ends = since && until ? describeTimes(since, until) : since ? `since ${since}` : `until ${until}`;
  return ends + { log: '', local: ' local', utc: ' UTC' }[zone];
}

export function changeFilters(session: Session, change: Partial<FilterSet>): void {
  replaceFilters(session, { ...session.get().options.filterSet, ...change });
}

/** Puts another set in the place of the present one, and in force. */
export function replaceFilters(session: Session, filterSet: FilterSet): void {
  setOptions(session, { filterSet, filtered: !isListedBelow(session.get().options, filterSet) });
}

/** Carries out the flags that select entries. */
export function presetFilters(session: Session, { level, where = [], since, until }: Selects): void {
  replaceFilters(session, { ...NO_FILTERS, level });
  setSpan(session, { since, until, zone: 'log' });
  for (const test of where) addFieldFilter(session, parseFieldTest(test));
}

/** Changes either end of the span of time, or both. */
export function setSpan(session: Session, change: TimeSpan): void {
  const { filterSet, zone } = session.get().options;
  const span = { zone, ...filterSet.span, ...change };
  for (const time of [span.since, span.until]) if (time !== undefined) parseTime(time);
  changeFilters(session, { span: (span.since ?? span.until) === undefined ? undefined : span });
}

/** @param old The filter that it replaces. */
function putFilter(session: Session, filter: Filter, old?: Filter): void {
  const filters = withFilter(session.get().options.filterSet.filters, filter, old);
  if (filters.length > limits.filters) {
    throw new FathomError('too-large', `There can be at most ${limits.filters} filters.`);
  }
  changeFilters(session, { filters });
}

export function removeFilter(session: Session, filter: Filter): void {
  const { filters } = session.get().options.filterSet;
  changeFilters(session, { filters: filters.filter((other) => !isSameFilter(other, filter)) });
}

export function addFieldFilter(session: Session, test: FieldTest, exclude = false, old?: Filter): void {
  const span = exclude ? undefined : spanOfTest(test);
  if (!span)
    return putFilter(session, { pattern: literal(writeFieldTest(test)), field: true, exclude, enabled: true }, old);
  setSpan(session, span);
  if (old) removeFilter(session, old);
}

export function addFilter(session: Session, pattern: Pattern, exclude: boolean, old?: Filter): void {
  putFilter(session, { pattern, exclude, enabled: true }, old);
}

export async function filterForSelection(pane: Pane, exclude: boolean): Promise<void> {
  addFilter(pane.session, literal(await selectedText(pane)), exclude);
}

export function showsWarnings({ options }: TextState): boolean {
  return options.filterSet.level !== undefined && (options.filtered || isListedBelow(options, options.filterSet));
}

export function toggleWarnings(session: Session): void {
  changeFilters(session, { level: showsWarnings(session.get()) ? undefined : 'warning' });
}

export function toggleFiltered(session: Session): void {
  const { filtered, filterSet } = session.get().options;
  filtersPart.set(session, { draft: NO_DRAFT });
  if (hasFilters(filterSet)) setOptions(session, { filtered: !filtered });
  else say('There are no filters yet.');
}

/** Leaves the filtered view. The current line keeps its place on screen. */
export function showInFullFile(session: Session): void {
  if (!filteredView(session.get())) return;
  filtersPart.set(session, { draft: NO_DRAFT });
  setOptions(session, { filtered: false });
}

/** Where the log does not have what a filter asks about, that is not the same as nothing passing. */
export function whyNothingPasses(state: TextState): string {
  const { log, loading } = state.file;
  const entry = filterQuery(state)?.entry;
  if (log && entry?.level && levelEvidence(log) === 'none') return 'No levels recognised in this file.';
  const [unknown] = log && entry ? unknownFields(entry, log.names) : [];
  const reason =
    unknown === undefined ? '' : ` No field "${unknown}" was seen in this file; ${listFields(log!.names)}.`;
  return `No line passes the filters${loading ? ' so far' : ''}.${reason}`;
}

/** Keeps the filters' scan running, and its count up to date. */
export function trackFilters(pane: Pane): void {
  const { session } = pane;
  whenChanged(
    session,
    (state) => ({
      query: hasBeenShown(pane) && filterQuery(state),
      generation: state.file.generation,
      log: state.file.log,
    }),
    ({ query }, signal) => {
      filtersPart.set(session, { scan: {} });
      if (query) watchScan(session, { query }, signal, (scan) => filtersPart.set(session, { scan }));
    },
    [pane.store],
  );
}
