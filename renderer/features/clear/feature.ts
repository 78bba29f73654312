import { addFeature } from '../feature';
import { ClearedNotice, clearView } from './clear';

addFeature({
  name: 'Clearing the view',
  actions: {
    clearView: ({ main }) => clearView(main),
    unclearView: ({ session }) => session.set({ floor: 0 }),
  },
  pieces: { notice: [ClearedNotice] },
});
