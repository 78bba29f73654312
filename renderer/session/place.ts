import { call } from '../api/client';
import { report } from '../app/toast';
import { setFollowing } from '../follow/follow';
import { goTo } from '../navigation/jumps';
import { setOptions, whenChanged, type Session } from './session';

/** Scrolling changes the place with every frame, so it is reported at this pace. */
const REMEMBER_MS = 300;

/** Carries out `--at` and `--follow`, from the first launch or a later one. */
export function serveRequests(session: Session): void {
  whenChanged(
    session,
    ({ file }) => file.request,
    (request) => {
      if (!request || request.serial <= session.get().served) return;
      session.set({ served: request.serial });
      if (request.at === undefined) return setFollowing(session, true);
      setOptions(session, { follow: request.follow ?? false });
      goTo(session, request.at).catch(report);
    },
  );
}

/** Tells the engine the place and the options, for the next start and for a reload of the page. */
export function rememberPlace(session: Session): void {
  const { scroller, signal } = session;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let sent = '';
  const send = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const { options, served, painted } = session.get();
    // Someone who has scrolled up wants their place back, not the end.
    const follow = options.follow && scroller.pinned;
    const params = { tab: session.tab.id, offset: scroller.topOffset, options: { ...options, follow }, served };
    if (painted && sent !== (sent = JSON.stringify(params))) call('remember', params).catch(report);
  };
  const schedule = (): void => void (timer ??= setTimeout(send, REMEMBER_MS));
  session.store.subscribe(schedule);
  scroller.frame.subscribe(schedule);
  addEventListener('pagehide', send, { signal });
  addEventListener(BEFORE_CLOSE, send, { signal });
  signal.addEventListener('abort', () => clearTimeout(timer));
}

const BEFORE_CLOSE = 'fathom-before-close';

/** Closes a tab, with its place up to date for when it is opened again. */
export function closeTab(tab: number): void {
  dispatchEvent(new Event(BEFORE_CLOSE));
  call('closeTab', { tab }).catch(report);
}
