import { say } from '../../base/toast';
import { focusPane } from '../../view/pane/focus';
import { jumpToEnd, reveal } from '../../view/pane/jumps';
import type { Pane, PaneHooks } from '../../view/pane/pane';
import { rowAt } from '../../view/scroller/on-screen';
import { currentOffset, placeCaret } from '../../view/selection/selection';
import { setOptions, type Session } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';
import { openPane } from '../../view/viewport/open-pane';
import { listedBy, resultsView, whyNoResults } from './listing';
import { liftListedFilters, pickingKey, showAbove } from './picking';

export const RESULTS_ID = 'results';

/** Whether it is open, and how high, are among the session's options. */
export const resultsPart = statePart<{ pane?: Pane }>({});

function openResults(main: Pane, signal: AbortSignal): Pane {
  const { session } = main;
  const own: PaneHooks = {
    lens: {
      view: (state) => resultsView(main, state),
      whyEmpty: (state) => whyNoResults(main, state),
      isTentative: (state) => main.hooks.some(({ lens }) => lens?.isTentative?.(state)),
      unhide: () => undefined,
    },
    // A hit inside a stack trace is listed as the line that it is.
    shape: (state) => (listedBy(state) === 'filters' ? undefined : { folds: undefined }),
    key: (name) => pickingKey(main, results, name),
    press(_, { row }) {
      // The press places the caret first, so that the results see no need to keep up with the text.
      queueMicrotask(() => showAbove(main, row));
      return false;
    },
  };
  // The rows look and behave as they do in the text; which ones there are is this pane's own affair.
  const hooks = [...main.hooks.map((hook) => ({ ...hook, lens: undefined, hits: undefined })), own];
  const results = openPane({ id: RESULTS_ID, label: 'Results', session, hooks, signal }, main.scroller.topOffset);
  return results;
}

/** The results keep up with the match that the text is at, and with its return to the end. */
function keepUp(main: Pane, results: Pane): void {
  const whileOpen = { store: main.store, signal: results.signal };
  whenChanged(
    whileOpen,
    ({ hit }) => hit,
    (hit) => {
      const frame = results.scroller.frame.getState();
      const row = hit && rowAt(frame, hit.start);
      const caret = currentOffset(results.get());
      if (!hit || (row && caret !== undefined && row === rowAt(frame, caret))) return;
      reveal(results, hit, false);
      placeCaret(results, hit.start);
    },
  );
  whenChanged(
    { store: main.session.store, signal: results.signal },
    ({ options }) => options.follow && main.scroller.pinned,
    (following) => following && jumpToEnd(results),
    [main.scroller.frame],
  );
}

export function trackResults(main: Pane): void {
  const { session } = main;
  whenChanged(
    session,
    ({ options }) => options.results && !options.hex,
    (open, signal) => {
      const pane = open ? openResults(main, signal) : undefined;
      if (pane) keepUp(main, pane);
      resultsPart.set(session, { pane });
    },
  );
}

export function toggleResults(session: Session): void {
  const { results, hex } = session.get().options;
  if (hex) return say('The hex view has no results.');
  setOptions(session, { results: !results });
  liftListedFilters(session);
  session.set({ summoned: results ? undefined : RESULTS_ID });
}

export function switchPane(main: Pane): void {
  const { pane } = resultsPart.of(main.session.get());
  if (!pane) toggleResults(main.session);
  else focusPane(document.activeElement?.id === pane.id ? main : pane);
}
