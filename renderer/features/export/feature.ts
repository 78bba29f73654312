import { addFeature } from '../feature';
import { openExport } from './open-export';

addFeature({
  name: 'Export',
  actions: { export: ({ focused }) => openExport({ pane: focused }) },
  menu: () => ({ line: ['export'] }),
});
