import { parseTime } from '#shared/api/position';
import type { ViewSpec } from '#shared/api/requests';
import type { Filter, FilterSet } from '#shared/api/stored';
import { messageFor } from '#shared/errors';
import { limits } from '#shared/limits';
import { parseFieldTest, type FieldTest } from '#shared/log/field-test';
import { patternProblem, type Pattern } from '#shared/search/pattern';
import { termsOf, type Query, type Terms, type TimeSpan } from '#shared/api/query';
import type { Light } from '../../view/layout/looks';
import type { TextState } from '../../view/session/session';
import { clockIn } from '../log/times';
import { draftFilter, filtersPart, isListedBelow, isSameFilter, picksLines, withFilter } from './state';

function problemOf(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    return messageFor(error);
  }
}

export function filterProblem({ pattern, field }: Pick<Filter, 'pattern' | 'field'>): string | undefined {
  return field ? problemOf(() => parseFieldTest(pattern.text)) : patternProblem(pattern);
}

export function spanProblem(state: TextState, { since, until }: TimeSpan): string | undefined {
  if (!clockIn(state)) return 'No times recognised in this file.';
  return problemOf(() => [since, until].map((time) => time === undefined || parseTime(time)));
}

/** What Enter in the filter field would make of the filters, if it would change them. */
function triedFilters(state: TextState): Filter[] | undefined {
  const { filters } = state.options.filterSet;
  const { editing } = filtersPart.of(state).draft;
  const draft = draftFilter(state);
  if (!draft) return editing && filters.filter((filter) => !isSameFilter(filter, editing));
  const tried = withFilter(filters, draft, editing);
  return filterProblem(draft) || tried.length > limits.filters ? undefined : tried;
}

/** The filters with the one that is being typed, and whether they hide lines of the text. */
export function currentFilters(state: TextState): FilterSet & { inForce: boolean } {
  const { options } = state;
  const filters = triedFilters(state);
  const set = filters ? { ...options.filterSet, filters } : options.filterSet;
  return { ...set, inForce: !options.hex && (filters ? !isListedBelow(options, set) : options.filtered) };
}

/** The lines that the filters let through, in force or not. One that is not valid is passed over. */
export function filterQuery(state: TextState): Query | undefined {
  const { options, floor } = state;
  const { filters, matchAny, level, singleLines } = currentFilters(state);
  if (options.hex) return undefined;
  const active = filters.filter((filter) => filter.enabled && !filterProblem(filter));
  const span =
    options.filterSet.span && !spanProblem(state, options.filterSet.span) ? options.filterSet.span : undefined;
  if (active.length === 0 && !level && !span) return undefined;

  const termsFor = <Term>(some: Filter[], termOf: (filter: Filter) => Term): Terms<Term> => {
    const terms = (exclude: boolean): Term[] => some.filter((filter) => filter.exclude === exclude).map(termOf);
    return { all: matchAny ? [] : terms(false), any: matchAny ? terms(false) : [], none: terms(true) };
  };
  const ofLines = active.filter(({ field }) => singleLines && !field);
  const ofEntries = termsFor<Pattern | FieldTest>(
    active.filter((filter) => !ofLines.includes(filter)),
    ({ pattern, field }) => (field ? parseFieldTest(pattern.text) : pattern),
  );
  return {
    ...termsFor(ofLines, ({ pattern }) => pattern),
    entry: level || span || termsOf(ofEntries).length > 0 ? { ...ofEntries, level, span } : undefined,
    rawEscapes: options.rawEscapes,
    floor,
  };
}

/** The same, unless the user has switched to the full file. */
export function queryInForce(state: TextState): Query | undefined {
  const filters = currentFilters(state);
  return filters.inForce || isListedBelow(state.options, filters) ? filterQuery(state) : undefined;
}

export function filteredView(state: TextState): ViewSpec | undefined {
  const filters = currentFilters(state);
  const query = filters.inForce ? filterQuery(state) : undefined;
  // Context never brings back what is excluded, so with exclusions alone there is none.
  return query && { kind: 'filtered', query, context: picksLines(filters) || filters.span ? filters.context : 0 };
}

/** The texts that lines are shown for. */
export function filterLights(state: TextState): Light[] {
  return currentFilters(state)
    .filters.filter(({ enabled, exclude, field }) => enabled && !exclude && !field)
    .map(({ pattern }) => ({ pattern, className: 'filter-match' }));
}
