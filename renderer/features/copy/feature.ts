import { addFeature } from '../feature';
import { copyLocation, copySelection } from './copy';

addFeature({
  name: 'Copying',
  actions: {
    copy: ({ focused }) => copySelection(focused, false),
    copyNumbered: ({ focused }) => copySelection(focused, true),
    copyLocation: ({ focused }) => copyLocation(focused),
    selectAll: ({ session, focused }) => focused.set({ anchor: session.get().floor, caret: session.get().file.size }),
  },
  escape({ session }) {
    const { copy } = session.get().tasks;
    copy?.cancel();
    return copy !== undefined;
  },
  menu: () => ({ copy: ['copy', 'copyNumbered', 'copyLocation'] }),
});
