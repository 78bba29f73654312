import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Folds } from '#shared/log/row-entry';
import { formatCount } from '#shared/quantities';
import { byteAt, type Row } from '#shared/api/row';
import type { Pane } from '../../view/pane/pane';
import { rowAt } from '../../view/scroller/on-screen';
import { placeCaret } from '../../view/selection/selection';
import { Carrier } from '../../view/session/carrier';
import { setOptions, type Session, type TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';

const foldsPart = statePart<Omit<Folds, 'all'>>({ except: [] });

/** Nothing while no entry is folded. */
export function foldsOf(state: TextState): Folds | undefined {
  const all = state.options.folded ?? false;
  const { except, showing } = foldsPart.of(state);
  return all || except.length > 0 ? { all, except, showing } : undefined;
}

/** The row starts an entry that has further lines, or in the readable view, a value that has. */
export function canFold({ options, file }: TextState, { entry }: Row): boolean {
  const isTable = file.log?.layout.kind === 'delimited';
  const breaks =
    entry?.structured &&
    !options.raw &&
    !options.columns &&
    entry.values.some(({ runs = [] }) => runs.slice(0, -1).some(({ text }) => text === '\n'));
  return !isTable && Boolean(entry?.more ?? breaks);
}

export function toggleFold(pane: Pane, start: number): void {
  const { session } = pane;
  const { except } = foldsPart.of(session.get());
  const others = except.filter((other) => other !== start);
  if (others.length >= limits.foldsByHand) {
    throw new FathomError(
      'too-large',
      `At most ${formatCount(limits.foldsByHand)} entries can be folded or unfolded one by one.`,
    );
  }
  placeCaret(pane, start);
  foldsPart.set(session, { except: others.length < except.length ? others : [...others, start], showing: undefined });
}

export function toggleAllFolds(session: Session): void {
  foldsPart.set(session, { except: [], showing: undefined });
  setOptions(session, { folded: !session.get().options.folded });
}

/** The last hit is not folded away, even when its search has been closed. Offsets mean nothing in another content. */
export function trackFolds(pane: Pane): void {
  const { session } = pane;
  whenChanged(
    pane,
    ({ hit }) => hit?.start,
    (showing) => showing !== undefined && foldsOf(session.get()) && foldsPart.set(session, { showing }),
  );
  // Nor is a line that the user goes to. A click or an arrow key stops in the first line of a fold.
  const hiddenTarget = (): number | undefined => {
    const { caret, anchor } = pane.get();
    const row = caret === undefined || anchor !== undefined ? undefined : rowAt(pane.scroller.frame.getState(), caret);
    return row?.folded && caret! > byteAt(row, row.text.length) && caret! < row.end ? caret : undefined;
  };
  whenChanged(pane, hiddenTarget, (showing) => showing !== undefined && foldsPart.set(session, { showing }), [
    pane.scroller.frame,
  ]);
  const carrier = new Carrier(session);
  session.store.subscribe((state, before) => {
    if (state.file.generation === before.file.generation) return;
    const { except } = foldsPart.of(state);
    if (except.length > 0) foldsPart.set(session, { except: [] });
    if (state.file.many)
      carrier.carry(before.file.generation, except, (offsets) =>
        foldsPart.set(session, { except: offsets.filter((offset) => offset !== null) }),
      );
  });
}
