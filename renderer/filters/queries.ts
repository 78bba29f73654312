import type { ViewSpec } from '#shared/api/requests';
import { patternProblem, type Pattern } from '#shared/search/pattern';
import { EVERY_LINE, type Query } from '#shared/search/query';
import type { SessionState } from '../session/session';

type ViewState = Pick<SessionState, 'options' | 'floor' | 'timeline'>;

/** The lines that the filters let through; nothing while none is in force. One that is not valid is passed over. */
export function filterQuery({ options, floor, timeline }: ViewState): Query | undefined {
  const { filters, matchAny, level } = options.filterSet;
  const active = filters.filter(({ enabled, pattern }) => enabled && !patternProblem(pattern));
  if (!options.filtered || options.hex || (active.length === 0 && !level)) return undefined;
  const patterns = (exclude: boolean): Pattern[] =>
    active.filter((filter) => filter.exclude === exclude).map(({ pattern }) => pattern);
  return {
    all: matchAny ? [] : patterns(false),
    any: matchAny ? patterns(false) : [],
    none: patterns(true),
    level: level && { atLeast: level, wholeEntry: true, timeFormat: timeline?.clock.format },
    rawEscapes: options.rawEscapes,
    floor,
  };
}

export function viewOf(state: ViewState): ViewSpec {
  const query = filterQuery(state);
  if (query) return { kind: 'filtered', query, context: state.options.filterSet.context };
  return state.options.hex ? { kind: 'hex' } : { kind: 'text', floor: state.floor };
}

/** The lines that are on show, whether filtered or not. A search narrows this down. */
export function shownLines(state: ViewState): Query {
  return filterQuery(state) ?? { ...EVERY_LINE, rawEscapes: state.options.rawEscapes, floor: state.floor };
}
