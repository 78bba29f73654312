import { ListFilter, TriangleAlert } from 'lucide-react';
import { say } from '../../base/toast';
import { jumpTo } from '../../view/pane/jumps';
import { addFeature } from '../feature';
import { FilterBar } from './filter-bar';
import { FilterHint } from './filter-hint';
import {
  filterForSelection,
  filtersPart,
  showInFullFile,
  toggleFilterBar,
  toggleFiltered,
  toggleWarnings,
  trackFilters,
} from './filters';
import { filterQuery, filteredView } from './query';

addFeature({
  start: trackFilters,
  actions: {
    filter: ({ session }) => toggleFilterBar(session),
    filterSelection: ({ focused }) => filterForSelection(focused, false),
    hideSelection: ({ focused }) => filterForSelection(focused, true),
    toggleWarnings: ({ session }) => toggleWarnings(session),
    toggleFiltered: ({ session }) => toggleFiltered(session),
  },
  keys: { Enter: ({ session }) => showInFullFile(session) },
  tools: [
    { command: 'filter', icon: ListFilter, group: 'seek', pressed: (state) => filtersPart.of(state).barOpen },
    {
      command: 'toggleWarnings',
      icon: TriangleAlert,
      group: 'seek',
      pressed: ({ options }) => options.filtered && options.filterSet.level !== undefined,
    },
  ],
  pieces: { bar: [FilterBar], notice: [FilterHint] },
  menu: ({ session }) => ({
    view: filterQuery(session.get()) && [
      { label: 'Show in the full file', keys: 'Enter', run: () => showInFullFile(session) },
    ],
    selection: ['filterSelection', 'hideSelection'],
  }),
  lens: {
    view: filteredView,
    whyEmpty: ({ file }) => `No line passes the filters${file.loading ? ' so far' : ''}.`,
    unhide(session) {
      say('The filters hide that line, so this is the full file.');
      showInFullFile(session);
    },
  },
  hits: { bins: (state) => filtersPart.of(state).scan.status?.bins, go: jumpTo },
});
