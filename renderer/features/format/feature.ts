import { late } from '../../base/late';
import { openFileDialog } from '../../view/pane/context';
import { addFeature } from '../feature';
import { FormatStatus } from './format-status';
import { MixNotice } from './mix-notice';
import { mayChooseFormat } from './own-format';

const FormatDialog = late(async () => (await import('./format-dialog')).FormatDialog);

addFeature({
  name: 'The choice of encoding',
  actions: { format: ({ session }) => mayChooseFormat(session) && openFileDialog(FormatDialog) },
  pieces: { notice: [MixNotice], statusEnd: [FormatStatus] },
});
