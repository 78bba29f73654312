import type { Session } from '../session/session';
import type { Pane } from './pane';

const lastFocused = new WeakMap<Session, Pane>();

export function noteFocus(pane: Pane): void {
  lastFocused.set(pane.session, pane);
}

/** The pane of the same session that had the keyboard last and is still open; else the one given. */
export function focusedPane(fallback: Pane): Pane {
  const pane = lastFocused.get(fallback.session);
  return pane && !pane.signal.aborted ? pane : fallback;
}

/** Gives the keyboard to a pane that is on screen. */
export function focusPane({ id }: Pane): void {
  document.getElementById(id)?.focus();
}
