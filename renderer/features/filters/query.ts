import type { ViewSpec } from '#shared/api/requests';
import { patternProblem, type Pattern } from '#shared/search/pattern';
import type { Query } from '#shared/search/query';
import type { TextState } from '../../view/session/session';
import { timelineOf } from '../log/timeline';

/** The lines that the filters let through; nothing while none is in force. One that is not valid is passed over. */
export function filterQuery(state: TextState): Query | undefined {
  const { options, floor } = state;
  const { filters, matchAny, level } = options.filterSet;
  const active = filters.filter(({ enabled, pattern }) => enabled && !patternProblem(pattern));
  if (!options.filtered || options.hex || (active.length === 0 && !level)) return undefined;
  const patterns = (exclude: boolean): Pattern[] =>
    active.filter((filter) => filter.exclude === exclude).map(({ pattern }) => pattern);
  return {
    all: matchAny ? [] : patterns(false),
    any: matchAny ? patterns(false) : [],
    none: patterns(true),
    level: level && { atLeast: level, wholeEntry: true, timeFormat: timelineOf(state)?.clock.format },
    rawEscapes: options.rawEscapes,
    floor,
  };
}

export function filteredView(state: TextState): ViewSpec | undefined {
  const query = filterQuery(state);
  return query && { kind: 'filtered', query, context: state.options.filterSet.context };
}
