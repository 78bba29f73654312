import { PanelRight } from 'lucide-react';
import { late } from '../../base/late';
import { togglePanel } from '../../view/session/session';
import { addFeature } from '../feature';

const DetailsPanel = late(async () => (await import('./details-panel')).DetailsPanel);

addFeature({
  name: 'Line details',
  actions: { details: ({ session }) => togglePanel(session, DetailsPanel) },
  checks: { details: ({ panel }) => panel === DetailsPanel },
  tools: [{ command: 'details', icon: PanelRight, group: 'show' }],
  menu: () => ({ line: ['details'] }),
});
