import { call } from '../../base/client';
import { late } from '../../base/late';
import { say } from '../../base/toast';
import { sendPlace } from '../place/place';
import { here } from '../../view/selection/selection';
import { togglePanel, type Session } from '../../view/session/session';
import { addFeature } from '../feature';
import { ManyStatus, OriginStatus } from './many-status';
import { labelCells, originLook } from './origins';
import './many.css';

const SourcesPanel = late(async () => (await import('./sources-panel')).SourcesPanel);

function ifMany(session: Session, action: () => unknown): unknown {
  return session.get().file.many ? action() : say('This tab shows one file.');
}

addFeature({
  name: 'Merges and sets',
  windowActions: {
    openFolder: () => call('pickFiles', { folder: true }),
    mergeTabs: () => call('combine', { kind: 'merge' }),
    searchTabs: () => call('combine', { kind: 'joined' }),
  },
  actions: {
    showRotated({ session, main }) {
      if (!session.get().file.siblings) return say('No rotated parts lie beside this file.');
      sendPlace(main);
      return call('showRotated', { tab: session.tab.id });
    },
    sources: ({ session }) => ifMany(session, () => togglePanel(session, SourcesPanel)),
    showInFile: ({ session, focused }) =>
      ifMany(session, () => call('showInFile', { tab: session.tab.id, offset: here(focused) })),
  },
  checks: { sources: ({ panel }) => panel === SourcesPanel },
  menu: ({ session }) => ({ line: session.get().file.many ? ['showInFile'] : [] }),
  gutterCells: labelCells,
  decorateRow: originLook,
  pieces: { status: [OriginStatus, ManyStatus] },
});
