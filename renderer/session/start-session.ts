import { createStore } from 'zustand';
import type { FileStatus, TabInfo } from '#shared/api/results';
import { call, callThroughChanges } from '../api/client';
import { report } from '../app/toast';
import { loadExtras } from '../app/use-extras';
import { trackBookmarks } from '../bookmarks/bookmarks';
import { trackTable } from '../columns/table';
import { EMPTY_PATTERN } from '../controls/pattern-field';
import { trackFilters } from '../filters/filters';
import { viewOf } from '../filters/queries';
import { trackSearch } from '../find/find';
import { trackGrowth } from '../follow/follow';
import { trackTimeline } from '../timeline/track-timeline';
import { Scroller } from '../viewport/scroller';
import { trackRows } from '../viewport/track-rows';
import { rememberPlace, serveRequests } from './place';
import { whenChanged, type Session, type SessionState } from './session';

/** Makes the session of a file that has just become ready, and sets each feature to keep its part up to date. */
export function startSession(tab: TabInfo, file: FileStatus, signal: AbortSignal): Session {
  const { options } = file.remembered;
  const store = createStore<SessionState>(() => ({
    file,
    options,
    floor: 0,
    painted: false,
    back: [],
    forward: [],
    served: 0,
    linesPerSecond: 0,
    find: { open: false, pattern: EMPTY_PATTERN },
    filterBar: false,
    filterScan: {},
    bookmarks: [],
    tasks: {},
    dismissed: {},
  }));
  const scroller = new Scroller((offset, before, after, loading) =>
    callThroughChanges('rows', { tab: tab.id, view: viewOf(store.getState()), offset, before, after }, loading),
  );
  signal.addEventListener('abort', () => scroller.setMeasure(undefined));
  const session: Session = { tab, store, get: store.getState, set: store.setState, scroller, signal };

  trackRows(session);
  trackGrowth(session);
  serveRequests(session);
  rememberPlace(session);
  trackSearch(session);
  trackFilters(session);
  trackTable(session);
  whenChanged(
    session,
    (state) => state.painted,
    (painted) => {
      if (!painted) return;
      call('setIndexing', { tab: tab.id, indexing: true }).catch(report);
      trackBookmarks(session);
      trackTimeline(session);
      loadExtras();
    },
  );
  return session;
}
