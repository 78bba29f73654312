import type { FileStatus, TabInfo } from '#shared/api/results';
import { call } from '../../base/client';
import { loadLateComponents } from '../../base/late';
import { MAIN_TEXT_ID } from '../../base/overlay';
import { report } from '../../base/toast';
import { FEATURES } from '../../features/feature';
import type { Pane } from '../../view/pane/pane';
import { createSession } from '../../view/session/session';
import { whenChanged } from '../../view/session/when-changed';
import { openPane } from '../../view/viewport/open-pane';

/** Makes the session of a file that has just become ready, starts the features on it, and returns its main pane. */
export function startSession(tab: TabInfo, file: FileStatus, signal: AbortSignal): Pane {
  const session = createSession(tab, file, signal);
  const label = `Text of ${tab.name}`;
  const main = openPane({ id: MAIN_TEXT_ID, label, session, hooks: FEATURES, signal }, file.remembered.offset);
  for (const feature of FEATURES) feature.start?.(main);
  whenChanged(
    session,
    (state) => state.painted,
    (painted) => {
      if (!painted) return;
      call('setIndexing', { tab: tab.id, indexing: true }).catch(report);
      for (const feature of FEATURES) feature.afterPaint?.(main);
      loadLateComponents();
    },
  );
  return main;
}
