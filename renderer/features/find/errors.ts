import type { Direction } from '#shared/range';
import type { Query } from '#shared/search/query';
import { say } from '../../base/toast';
import { reveal } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { shownLines } from '../../view/pane/views';
import { rowAt } from '../../view/scroller/on-screen';
import { placeCaret } from '../../view/selection/selection';
import { awaitTurn, caretInPlay, findNearest, sayIfWrapped, screenEdge, stepLabel } from './steps';

export async function stepError(pane: Pane, direction: Direction): Promise<void> {
  if (!(await awaitTurn(pane, stepLabel('error', direction)))) return;
  const query: Query = { ...shownLines(pane), level: { atLeast: 'error', wholeEntry: false } };
  const caret = caretInPlay(pane);
  const row = caret === undefined ? undefined : rowAt(pane.scroller.frame.getState(), caret);
  const pastCaret = direction > 0 ? (row?.end ?? (caret ?? 0) + 1) : (row?.offset ?? caret ?? 0);
  const from = caret === undefined ? screenEdge(pane, direction) : pastCaret;
  const hit = await findNearest(pane, query, from, direction, stepLabel('error', direction));
  if (!hit) return say(`There are no errors${pane.session.get().file.loading ? ' so far' : ''}.`);
  reveal(pane, { start: hit.start, end: hit.start });
  placeCaret(pane, hit.start);
  sayIfWrapped(hit, direction);
}
