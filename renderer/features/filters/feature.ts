import { ListFilter, TriangleAlert } from 'lucide-react';
import { call } from '../../base/client';
import { report, say } from '../../base/toast';
import { jumpTo } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { rowAt } from '../../view/scroller/on-screen';
import { addFeature } from '../feature';
import { valueAt } from '../log/meaning';
import { closeFilterField, openFilterField } from './draft';
import { FilterBar } from './filter-bar';
import { FilterHint } from './filter-hint';
import {
  filterForSelection,
  showInFullFile,
  showsWarnings,
  toggleFiltered,
  toggleWarnings,
  trackFilters,
  whyNothingPasses,
} from './filters';
import { currentFilters, filterLights, filterQuery, filteredView } from './query';
import { draftFilter, filtersPart, picksLines } from './state';
import { filtersFor } from './value-filters';

function filtersAt(pane: Pane, offset: number | undefined): ReturnType<typeof filtersFor> {
  const row = offset === undefined ? undefined : rowAt(pane.scroller.frame.getState(), offset);
  const value = row && valueAt(row, offset!);
  return value ? filtersFor(pane.session, row, value) : [];
}

/** To the first line from an offset on that passes the filters, in the full file too. */
function goToPassing(pane: Pane, offset: number): void {
  const view = { kind: 'filtered', query: filterQuery(pane.session.get())!, context: 0 } as const;
  call('rows', { tab: pane.session.tab.id, view, offset, before: 0, after: 1 }, pane.signal).then(
    ({ rows }) => jumpTo(pane, rows[0]?.offset ?? offset),
    report,
  );
}

addFeature({
  name: 'Filters',
  start: trackFilters,
  actions: {
    filter: ({ session }) => openFilterField(session),
    filterSelection: ({ focused }) => filterForSelection(focused, false),
    hideSelection: ({ focused }) => filterForSelection(focused, true),
    toggleWarnings: ({ session }) => toggleWarnings(session),
    toggleFiltered: ({ session }) => toggleFiltered(session),
  },
  checks: { toggleWarnings: showsWarnings },
  escape({ session }) {
    const { barOpen } = filtersPart.of(session.get());
    if (barOpen) closeFilterField(session);
    return barOpen;
  },
  keys: { Enter: ({ session }) => showInFullFile(session) },
  tools: [
    { command: 'filter', icon: ListFilter, group: 'seek', pressed: (state) => filtersPart.of(state).barOpen },
    { command: 'toggleWarnings', icon: TriangleAlert, group: 'seek' },
  ],
  pieces: { bar: [FilterBar], notice: [FilterHint] },
  press(pane, { offset, mod }) {
    const [likeliest] = mod ? filtersAt(pane, offset) : [];
    likeliest?.run();
    return likeliest !== undefined;
  },
  menu: (pane) => ({
    view: filteredView(pane.session.get()) && [
      { label: 'Show in the full file', keys: 'Enter', run: () => showInFullFile(pane.session) },
    ],
    value: filtersAt(pane, pane.get().anchor ?? pane.get().caret),
    selection: ['filterSelection', 'hideSelection'],
  }),
  lens: {
    view: filteredView,
    whyEmpty: whyNothingPasses,
    isTentative: (state) => draftFilter(state) !== undefined || filtersPart.of(state).draft.editing !== undefined,
    unhide(session) {
      say('The filters hide that line, so this is the full file.');
      showInFullFile(session);
    },
  },
  lights: filterLights,
  hits: { query: (_, state) => (picksLines(currentFilters(state)) ? filterQuery(state) : undefined), go: goToPassing },
});
