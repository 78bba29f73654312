import { EVERY_LINE, type Query } from '#shared/api/query';
import { plural } from '#shared/quantities';
import { patternProblem, type Pattern } from '#shared/search/pattern';
import { say, showToast } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import type { Pane } from '../../view/pane/pane';
import { showLine } from '../../view/selection/caret';
import type { Session } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { watchScan } from '../../view/session/watch-scan';
import { whenChanged } from '../../view/session/when-changed';
import { announce, lastMatch, withdraw } from './announce';

/** `unseen` counts the matches since the user last had the tab before them, and `query` found the latest. */
export const alertsPart = statePart<{ unseen: number; query?: Query }>({ unseen: 0 });

const isInView = ({ tab }: Session): boolean => useWorkspace.getState().activeTab === tab.id && document.hasFocus();

function alertPatterns(): Pattern[] {
  const { highlights } = useWorkspace.getState().settings;
  return highlights.flatMap(({ alert, pattern }) => (alert && pattern.text && !patternProblem(pattern) ? pattern : []));
}

/** A search that starts at `floor` reads only what is appended, and its count goes up with each new match. */
function watchPattern(session: Session, pattern: Pattern, floor: number, signal: AbortSignal): void {
  const query = { ...EVERY_LINE, all: [pattern], floor };
  let known = 0;
  watchScan(session, { query }, signal, ({ status, problem }) => {
    if (problem)
      showToast({ message: `The alert for ${pattern.text.slice(0, 60)} has stopped. ${problem}`, failure: true });
    const fresh = (status?.count ?? 0) - known;
    if (fresh <= 0) return;
    known += fresh;
    if (isInView(session)) return;
    alertsPart.set(session, { unseen: alertsPart.of(session.get()).unseen + fresh, query });
    if (!document.hasFocus()) announce(session, query, fresh);
  });
}

async function showLast(pane: Pane, query: Query): Promise<void> {
  const row = await lastMatch(pane.session, query);
  if (!row) return say('That line is no longer in the file.');
  showLine(pane, row.offset);
}

export function trackAlerts(pane: Pane): void {
  const { session, signal: closed } = pane;
  let { generation: watched } = session.get().file;
  whenChanged(
    session,
    // What is unpacked is not new.
    ({ file }) => ({
      patterns: file.loading?.progress === undefined ? alertPatterns() : [],
      generation: file.generation,
    }),
    ({ patterns, generation }, signal) => {
      const { size, many } = session.get().file;
      // After a truncation, every line is.
      const floor = watched === (watched = generation) ? size : (many?.newFrom ?? 0);
      for (const pattern of patterns) watchPattern(session, pattern, floor, signal);
    },
    [useWorkspace],
  );

  const clearIfSeen = (): void => {
    const { unseen, query } = alertsPart.of(session.get());
    if (unseen === 0 || !isInView(session)) return;
    alertsPart.set(session, { unseen: 0 });
    withdraw(session);
    showToast({
      message: `${plural(unseen, 'alert')} while you were away.`,
      action: { label: 'Show the last', run: () => void showLast(pane, query!) },
    });
  };
  addEventListener('focus', clearIfSeen, { signal: closed });
  closed.addEventListener('abort', useWorkspace.subscribe(clearIfSeen));
}
