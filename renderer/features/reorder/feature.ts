import { late } from '../../base/late';
import { say } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { openFileDialog } from '../../view/pane/context';
import { addFeature } from '../feature';

const SortDialog = late(async () => (await import('./sort-dialog')).SortDialog);
const CompareDialog = late(async () => (await import('./compare-dialog')).CompareDialog);

addFeature({
  name: 'Sorting and comparing',
  actions: {
    sort: () => openFileDialog(SortDialog),
    compare() {
      const { host, tabs } = useWorkspace.getState();
      if (host === 'desktop' || tabs.length > 1) openFileDialog(CompareDialog);
      else say('A browser can compare only the files named on the command line.');
    },
  },
});
