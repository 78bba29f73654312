import { call } from '../../base/client';
import { report, reporting } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { setOptions, type Session } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';
import { presetFilters } from '../filters/filters';
import { openFind } from '../find/find';
import { setFollowing } from '../follow/follow';
import { goTo } from '../navigation/go-to';

/** Scrolling changes the place with every frame, so it is reported at this pace. */
const REMEMBER_MS = 300;

/** `served` is the serial of the last request that was carried out. */
const requestsPart = statePart({ served: 0 });
const lastSent = new WeakMap<Session, string>();

function searchAll(pane: Pane): void {
  setOptions(pane.session, { results: true });
  // The page gives the keyboard to its text as it comes up.
  whenChanged(
    pane.session,
    ({ painted }) => painted,
    (painted) => painted && openFind(pane),
  );
}

/** Carries out `--at`, `--follow` and the flags that select, from the first launch or a later one. */
export function serveRequests(pane: Pane): void {
  const { session } = pane;
  whenChanged(
    session,
    ({ file }) => file.request,
    (request) => {
      if (!request || request.serial <= requestsPart.of(session.get()).served) return;
      requestsPart.set(session, { served: request.serial });
      if (request.selects) reporting(() => presetFilters(session, request.selects!));
      if (request.search) searchAll(pane);
      if (request.at === undefined) return request.follow && setFollowing(pane, true);
      setOptions(session, { follow: request.follow ?? false });
      goTo(pane, request.at).catch(report);
    },
  );
}

/** Tells the engine the place and the options, for the next start, a reload of the page or a tab that is reopened. */
export function sendPlace({ session, scroller }: Pane): void {
  const { options, painted } = session.get();
  const { served } = requestsPart.of(session.get());
  // Someone who has scrolled up wants their place back, not the end.
  const follow = options.follow && scroller.pinned;
  const params = { tab: session.tab.id, offset: scroller.topOffset, options: { ...options, follow }, served };
  const json = JSON.stringify(params);
  if (!painted || json === lastSent.get(session)) return;
  lastSent.set(session, json);
  call('remember', params).catch(report);
}

export function rememberPlace(pane: Pane): void {
  const { session, scroller, signal } = pane;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const send = (): void => {
    timer = undefined;
    sendPlace(pane);
  };
  const schedule = (): void => void (timer ??= setTimeout(send, REMEMBER_MS));
  session.store.subscribe(schedule);
  scroller.frame.subscribe(schedule);
  addEventListener('pagehide', () => sendPlace(pane), { signal });
  signal.addEventListener('abort', () => clearTimeout(timer));
}
