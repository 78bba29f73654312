import { focusPane } from '../../view/pane/focus';
import { selectionOf } from '../../view/selection/selection';
import { addFeature } from '../feature';
import { resultsPart, switchPane, toggleResults, trackResults } from './results';
import { ResultsPane } from './results-pane';

addFeature({
  name: 'Search results',
  start: trackResults,
  actions: {
    results: ({ session }) => toggleResults(session),
    switchPane: ({ main }) => switchPane(main),
  },
  checks: { results: ({ options }) => options.results },
  escape({ session, main, focused }) {
    const inResults = focused === resultsPart.of(session.get()).pane && document.activeElement?.id === focused.id;
    if (inResults && selectionOf(focused.get())) focused.set({ anchor: undefined });
    else if (inResults) focusPane(main);
    return inResults;
  },
  pieces: { secondText: [ResultsPane] },
});
