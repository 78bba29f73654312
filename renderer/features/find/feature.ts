import { Search } from 'lucide-react';
import { addFeature } from '../feature';
import { stepError } from './errors';
import {
  activePattern,
  closeFind,
  findFrom,
  findPart,
  findSelection,
  openFind,
  rememberSearch,
  searchQuery,
  stepMatch,
  trackSearch,
} from './find';
import { FindBar, FindHint } from './find-bar';

addFeature({
  name: 'Find',
  start(main) {
    rememberSearch(main);
    trackSearch(main);
  },
  actions: {
    find: ({ main }) => openFind(main),
    findOnce: ({ main }) => openFind(main, true),
    findNext: ({ main }) => stepMatch(main, 1),
    findPrevious: ({ main }) => stepMatch(main, -1),
    findSelection: ({ main, focused }) => findSelection(main, focused),
    nextError: ({ main }) => stepError(main, 1),
    previousError: ({ main }) => stepError(main, -1),
  },
  escape({ session, main }) {
    const { open } = findPart.of(session.get());
    if (open) closeFind(main);
    return open;
  },
  tools: [{ command: 'find', icon: Search, group: 'seek', pressed: (state) => findPart.of(state).open }],
  pieces: { bar: [FindBar], notice: [FindHint] },
  menu: () => ({ selection: ['findSelection'] }),
  lights(state) {
    const pattern = activePattern(findPart.of(state));
    return pattern ? [{ pattern, className: 'match' }] : [];
  },
  hits: { query: searchQuery, go: (pane, offset) => void findFrom(pane, offset) },
});
