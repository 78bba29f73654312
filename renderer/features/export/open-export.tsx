import { late } from '../../base/late';
import { openFileDialog } from '../../view/pane/context';
import type { ExportOffer } from './export';

const ExportDialog = late<ExportOffer>(async () => (await import('./export-dialog')).ExportDialog);

export function openExport(offer: ExportOffer): void {
  openFileDialog(() => <ExportDialog {...offer} />);
}
