import type { StoreApi } from 'zustand';
import { guarded } from '../../base/faults';

/** A session or a pane. */
interface Owner<State> {
  store: StoreApi<State>;
  signal: AbortSignal;
}

/**
 * Runs `effect` now, and again whenever the JSON of what `select` picks has changed.
 * Its signal aborts before the next run, and when the owner closes.
 * @param others Further stores that `select` reads.
 */
export function whenChanged<State, T>(
  { store, signal: closed }: Owner<State>,
  select: (state: State) => T,
  effect: (value: T, signal: AbortSignal) => void,
  others: readonly { subscribe(listener: () => void): () => void }[] = [],
): void {
  let last: string | undefined;
  let running: AbortController | undefined;
  const update = (): void => {
    const value = select(store.getState());
    if (last === (last = JSON.stringify([value]))) return;
    running?.abort();
    running = new AbortController();
    effect(value, running.signal);
  };
  // An error that reached the store would keep its other listeners from hearing of the change.
  const check = guarded('Part of the window', update, undefined);
  const stops = [store, ...others].map((watched) => watched.subscribe(check));
  closed.addEventListener('abort', () => {
    running?.abort();
    for (const stop of stops) stop();
  });
  check();
}
