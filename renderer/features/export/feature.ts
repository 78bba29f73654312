import { late } from '../../base/late';
import { openFileDialog } from '../../view/pane/context';
import { addFeature } from '../feature';

const ExportDialog = late(async () => (await import('./export-dialog')).ExportDialog);

addFeature({
  actions: { export: () => openFileDialog(ExportDialog) },
  menu: () => ({ line: ['export'] }),
});
