import { EVERY_LINE } from '#shared/api/query';
import { patternProblem, type Pattern } from '#shared/search/pattern';
import { showToast } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import type { Pane } from '../../view/pane/pane';
import type { Session } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { watchScan } from '../../view/session/watch-scan';
import { whenChanged } from '../../view/session/when-changed';
import { announce, withdraw } from './announce';

/** `unseen` counts the matches since the user last had the tab before them. */
export const alertsPart = statePart({ unseen: 0 });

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
    alertsPart.set(session, { unseen: alertsPart.of(session.get()).unseen + fresh });
    if (!document.hasFocus()) announce(session, query, fresh);
  });
}

export function trackAlerts({ session, signal: closed }: Pane): void {
  let { generation: watched } = session.get().file;
  whenChanged(
    session,
    // What a gzip unpacks is not new.
    ({ file }) => ({
      patterns: file.loading?.progress === undefined ? alertPatterns() : [],
      generation: file.generation,
    }),
    ({ patterns, generation }, signal) => {
      // After a rotation or a truncation, every line is.
      const floor = watched === (watched = generation) ? session.get().file.size : 0;
      for (const pattern of patterns) watchPattern(session, pattern, floor, signal);
    },
    [useWorkspace],
  );

  const clearIfSeen = (): void => {
    if (alertsPart.of(session.get()).unseen === 0 || !isInView(session)) return;
    alertsPart.set(session, { unseen: 0 });
    withdraw(session);
  };
  addEventListener('focus', clearIfSeen, { signal: closed });
  closed.addEventListener('abort', useWorkspace.subscribe(clearIfSeen));
}
