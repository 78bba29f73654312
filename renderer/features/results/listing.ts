import { EVERY_LINE, type Query } from '#shared/api/query';
import type { ViewSpec } from '#shared/api/requests';
import type { Pane } from '../../view/pane/pane';
import type { TextState } from '../../view/session/session';
import { bookmarksPart } from '../bookmarks/bookmarks';
import { whyNothingPasses } from '../filters/filters';
import { filterQuery } from '../filters/query';
import { activePattern, findPart, reservation, searchQuery } from '../find/find';

/** A scan for this reads nothing. */
const NO_LINE: Query = { ...EVERY_LINE, floor: Number.MAX_SAFE_INTEGER };

/** Whose lines the results are, bookmarks aside. */
export function listedBy(state: TextState): 'search' | 'filters' | undefined {
  return activePattern(findPart.of(state)) ? 'search' : filterQuery(state) && 'filters';
}

export function resultsView(main: Pane, state: TextState): ViewSpec {
  const query = searchQuery(main) ?? filterQuery(state) ?? NO_LINE;
  const also = bookmarksPart.of(state).placed.flatMap(({ offset }) => (offset < state.floor ? [] : offset));
  return { kind: 'filtered', query, context: 0, also };
}

export function whyNoResults(main: Pane, state: TextState): string {
  const by = listedBy(state);
  if (by === 'search') return `No matches${reservation(main, state)}.`;
  return by ? whyNothingPasses(state) : 'Search, filter or set a bookmark to list lines here.';
}
