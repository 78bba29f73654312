import { levelEvidence } from '#shared/log/format';
import type { Direction } from '#shared/range';
import { EVERY_ENTRY, type Query } from '#shared/api/query';
import { say } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { isFiltered, shownLines } from '../../view/pane/views';
import { rowAt } from '../../view/scroller/on-screen';
import { showLine } from '../../view/selection/caret';
import { awaitTurn, caretInPlay, findNearest, sayIfWrapped, screenEdge, stepLabel } from './steps';

function whyNone(pane: Pane): string {
  const { file, floor } = pane.session.get();
  const evidence = file.log ? levelEvidence(file.log) : 'none';
  if (evidence === 'none') return 'No levels recognised in this file.';
  const reservation = file.loading ? ' so far' : floor > 0 || isFiltered(pane) ? ' in the lines on show' : '';
  return evidence === 'steady'
    ? `There are no errors${reservation}.`
    : `No error was recognised${reservation}; few of this log's lines name a level.`;
}

/** Goes to the nearest error on show from an offset. */
export async function goToError(pane: Pane, from: number, direction: Direction): Promise<void> {
  const shown = shownLines(pane);
  const query: Query = { ...shown, entry: { ...EVERY_ENTRY, ...shown.entry, level: 'error', firstLine: true } };
  const hit = await findNearest(pane, query, from, direction, stepLabel('error', direction));
  if (!hit) return say(whyNone(pane));
  showLine(pane, hit.start);
  sayIfWrapped(hit, direction);
}

export async function stepError(pane: Pane, direction: Direction): Promise<void> {
  if (!(await awaitTurn(pane, stepLabel('error', direction)))) return;
  const caret = caretInPlay(pane);
  const row = caret === undefined ? undefined : rowAt(pane.scroller.frame.getState(), caret);
  const pastCaret = direction > 0 ? (row?.end ?? (caret ?? 0) + 1) : (row?.offset ?? caret ?? 0);
  await goToError(pane, caret === undefined ? screenEdge(pane, direction) : pastCaret, direction);
}
