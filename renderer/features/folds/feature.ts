import { isFolded } from '#shared/log/row-entry';
import { reporting, say } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { rowAt } from '../../view/scroller/on-screen';
import { here } from '../../view/selection/selection';
import { addFeature } from '../feature';
import { currentFilters } from '../filters/query';
import { canFold, foldsOf, toggleAllFolds, toggleFold, trackFolds } from './folds';
import './folds.css';

/** The arrow lies in the two cells between the line's number and its text. */
const ARROW_CELLS = 2;

/** The start of the current line's entry, if that can be folded. */
function foldableHere(pane: Pane): number | undefined {
  const row = rowAt(pane.scroller.frame.getState(), here(pane));
  const isFurther = row?.entry && row.entry.start < row.offset && !row.continued;
  return row && (isFurther || canFold(pane.session.get(), row)) ? row.entry!.start : undefined;
}

addFeature({
  name: 'Folding',
  start: trackFolds,
  actions: {
    fold({ focused }) {
      const start = foldableHere(focused);
      if (start === undefined) say('This entry has only one line.');
      else toggleFold(focused, start);
    },
    foldAll: ({ session }) => toggleAllFolds(session),
  },
  checks: { foldAll: ({ options }) => options.folded },
  shape(state) {
    // A filter for single lines may show a line of an entry without its first.
    const { inForce, singleLines, filters } = currentFilters(state);
    const folds = inForce && singleLines && filters.length > 0 ? undefined : foldsOf(state);
    return folds && { folds };
  },
  decorateRow(state, rows, index) {
    const row = rows[index]!;
    if (!canFold(state, row)) return undefined;
    const folds = foldsOf(state);
    const folded = row.entry!.more ? row.folded : folds && isFolded(folds, { start: row.offset, end: row.end });
    return { className: folded ? 'foldable folded' : 'foldable' };
  },
  press(pane, { row, column }) {
    const onArrow = column < 0 && column >= -ARROW_CELLS && canFold(pane.session.get(), row);
    if (onArrow) reporting(() => toggleFold(pane, row.entry!.start));
    return onArrow;
  },
  menu: (pane) => ({ line: foldableHere(pane) === undefined ? [] : ['fold'] }),
});
