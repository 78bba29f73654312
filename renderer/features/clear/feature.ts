import { addFeature } from '../feature';
import { ClearedNotice, clearView } from './clear';

addFeature({
  actions: {
    clearView: ({ main }) => clearView(main),
    unclearView: ({ session }) => session.set({ floor: 0 }),
  },
  pieces: { notice: [ClearedNotice] },
});
