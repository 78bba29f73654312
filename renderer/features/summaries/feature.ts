import { testOfPattern } from '#shared/log/patterns';
import { withMarks } from '#shared/text/escapes';
import { callThroughChanges } from '../../base/client';
import { late } from '../../base/late';
import type { MenuItem } from '../../base/overlay';
import { say } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { rowAt } from '../../view/scroller/on-screen';
import { here } from '../../view/selection/selection';
import { togglePanel } from '../../view/session/session';
import { runTask } from '../../view/session/tasks';
import { addFeature } from '../feature';
import { addFieldFilter } from '../filters/filters';
import { valueAt } from '../log/meaning';
import { TopPanel, openTopValues } from './open-top';

const PatternsPanel = late(async () => (await import('./patterns-panel')).PatternsPanel);

async function filterLike(pane: Pane, exclude: boolean): Promise<void> {
  const { session } = pane;
  const params = { tab: session.tab.id, offset: here(pane) };
  const pattern = await runTask(
    session,
    'pattern',
    { label: 'Finding the pattern…', progress: () => undefined },
    (signal) => callThroughChanges('patternAt', params, signal),
  );
  if (pattern === undefined) say('There is no entry here.');
  else addFieldFilter(session, testOfPattern(pattern), exclude);
}

function topValuesAt(pane: Pane): MenuItem[] {
  const offset = pane.get().anchor ?? pane.get().caret;
  const row = offset === undefined ? undefined : rowAt(pane.scroller.frame.getState(), offset);
  const { name, role } = (row && valueAt(row, offset!)) ?? {};
  if (name === undefined || role === 'time' || role === 'message') return [];
  return [{ label: `Top values of ${withMarks(name)}`, run: () => openTopValues(pane.session, { name }) }];
}

addFeature({
  name: 'Summaries',
  actions: {
    patterns: ({ session }) => togglePanel(session, PatternsPanel),
    topValues: ({ session }) => togglePanel(session, TopPanel),
    showLike: ({ focused }) => filterLike(focused, false),
    hideLike: ({ focused }) => filterLike(focused, true),
  },
  checks: { patterns: ({ panel }) => panel === PatternsPanel, topValues: ({ panel }) => panel === TopPanel },
  menu: (pane) => ({ value: topValuesAt(pane), line: ['hideLike'] }),
});
