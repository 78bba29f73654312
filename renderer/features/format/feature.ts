import { late } from '../../base/late';
import { openFileDialog } from '../../view/pane/context';
import { addFeature } from '../feature';
import { FormatStatus } from './format-status';
import { MixNotice } from './mix-notice';

const FormatDialog = late(async () => (await import('./format-dialog')).FormatDialog);

addFeature({
  actions: { format: () => openFileDialog(FormatDialog) },
  pieces: { notice: [MixNotice], statusEnd: [FormatStatus] },
});
