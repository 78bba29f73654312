import type { Pane } from '../pane/pane';
import type { Jump } from '../scroller/scroller';
import type { Carrier } from '../session/carrier';
import type { SessionState } from '../session/session';

/**
 * Gives a pane back its place, its selection and its history in a new layout of many files. Meanwhile its rows stay.
 * @param place Nothing at the end, while following.
 */
export function carryPlace(pane: Pane, carrier: Carrier, before: SessionState, place: Jump | undefined): void {
  const { session, scroller } = pane;
  const { caret, anchor, back, forward } = pane.get();
  const { floor, file } = before;
  const { many, size } = session.get().file;
  // The start of a merge stays its start. A set's older parts come in above.
  const isAtStart = place?.offset === 0 && caret === undefined && many?.kind !== 'set';
  // The end of a range belongs with the byte before it.
  const ends = [floor > 0, caret! > anchor!, anchor! > caret!].map(Number);
  const marks = [floor, caret, anchor].map((offset = 0, i) => offset - ends[i]!);
  if (!place) scroller.showEnd();
  else if (size === 0) scroller.show(0);
  carrier.carry(file.generation, [place?.offset ?? 0, ...marks, ...back, ...forward], ([top, ...others]) => {
    const [newFloor, newCaret, newAnchor] = [floor || undefined, caret, anchor].map((old, i) => {
      const offset = others[i];
      return old === undefined || typeof offset !== 'number' ? undefined : offset + ends[i]!;
    });
    const history = (from: number, count: number): number[] =>
      others.slice(marks.length + from, marks.length + from + count).filter((offset) => offset !== null);
    if (newFloor) session.set({ floor: newFloor });
    if (place) scroller.show(isAtStart ? 0 : (top ?? 0), place.above, place.lead);
    pane.set({
      caret: newCaret,
      anchor: newAnchor,
      back: history(0, back.length),
      forward: history(back.length, forward.length),
    });
  });
}
