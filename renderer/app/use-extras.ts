import { create } from 'zustand';
import type * as Extras from './extras';
import { report } from './toast';

/** The dialogs, menus and panels. They are half of the page's code, so they load after the first text is on screen. */
export const useExtras = create<Partial<typeof Extras>>(() => ({}));

export function loadExtras(): void {
  import('./extras').then((extras) => useExtras.setState({ ...extras }), report);
}
