import type { Session, TextState } from './session';

export interface StatePart<T> {
  of(state: TextState): T;
  set(session: Session, change: Partial<T>): void;
}

/** Makes room in every session's store for one feature. Whoever reads it must import it, so the check of floors sees that. */
export function statePart<T extends object>(initial: T): StatePart<T> {
  const key = Symbol();
  const of = ({ parts }: TextState): T => (parts[key] as T | undefined) ?? initial;
  return {
    of,
    set(session, change) {
      const state = session.get();
      session.set({ parts: { ...state.parts, [key]: { ...of(state), ...change } } });
    },
  };
}
