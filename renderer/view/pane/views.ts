import type { RowShape, ViewSpec } from '#shared/api/requests';
import { EVERY_LINE, type Query } from '#shared/api/query';
import type { TextState } from '../session/session';
import { askHooks, type Pane, type PaneHooks } from './pane';

/** Every line, whatever is on show. */
export const WHOLE_TEXT: ViewSpec = { kind: 'text', floor: 0 };

/** Where the text on show starts. The hex view hides nothing. */
export function shownFloor({ options, floor }: TextState): number {
  return options.hex ? 0 : floor;
}

/** What a pane shows. */
export function viewOf(pane: Pane, state: TextState = pane.session.get()): ViewSpec {
  const view = askHooks(pane, ({ lens }) => lens?.view(state));
  return view ?? (state.options.hex ? { kind: 'hex' } : { kind: 'text', floor: state.floor });
}

export function shapeOf({ hooks }: Pane, state: TextState): RowShape {
  return hooks.reduce<RowShape>((shape, hook) => ({ ...shape, ...hook.shape?.(state) }), {});
}

/** The lens that gives a pane its view, if one does. */
export function lensOf(pane: Pane, state: TextState = pane.session.get()): PaneHooks['lens'] {
  return askHooks(pane, ({ lens }) => lens?.view(state) && lens);
}

export function isFiltered(pane: Pane, state: TextState = pane.session.get()): boolean {
  return viewOf(pane, state).kind === 'filtered';
}

/** The lines that are on show, as a query for a search to narrow down. */
export function shownLines(pane: Pane): Query {
  const state = pane.session.get();
  const view = viewOf(pane, state);
  if (view.kind === 'filtered') return view.query;
  return { ...EVERY_LINE, rawEscapes: state.options.rawEscapes, floor: state.floor };
}

/** Scans for a tab that was restored wait until this. */
export function hasBeenShown({ session, get }: Pane): boolean {
  return session.get().painted || get().area !== undefined;
}
