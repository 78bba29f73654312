import { addFeature } from '../feature';
import { openExport } from './open-export';

addFeature({
  actions: { export: ({ focused }) => openExport({ pane: focused }) },
  menu: () => ({ line: ['export'] }),
});
