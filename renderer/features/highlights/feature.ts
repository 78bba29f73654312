import { late } from '../../base/late';
import { openDialog } from '../../base/overlay';
import { addFeature } from '../feature';
import { highlightSelection, lightOf } from './rules';
import { SlowRuleNotice } from './slow-rule-notice';
import './highlights.css';

const HighlightEditor = late(async () => (await import('./highlight-editor')).HighlightEditor);

addFeature({
  name: 'Highlights',
  actions: { highlight: ({ focused }) => highlightSelection(focused) },
  windowActions: { editHighlights: () => openDialog(HighlightEditor) },
  pieces: { notice: [SlowRuleNotice] },
  menu: () => ({ selection: ['highlight'] }),
  lights: (_, { highlights }) => highlights.map(lightOf),
});
