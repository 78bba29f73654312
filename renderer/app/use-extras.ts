import { create } from 'zustand';
import { useConnection } from '../api/client';
import type * as Extras from './extras';

/** The dialogs, menus and panels. They are half of the page's code, so they load after the first text is on screen. */
export const useExtras = create<Partial<typeof Extras>>(() => ({}));

export function loadExtras(): void {
  import('./extras').then(
    (extras) => useExtras.setState({ ...extras }),
    // A browser never fetches a failed module again. The engine has the tabs and places, so a reload loses little.
    () => useConnection.subscribe(({ lost }) => lost || location.reload()),
  );
}
