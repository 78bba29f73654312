import { createElement, type ComponentType, type ReactElement } from 'react';
import { create } from 'zustand';

export type MenuItem = { label: string; keys?: string; run(): void } | 'separator';

/** What lies over the window and has the keyboard: a dialog, a menu or a box. There is one at a time. */
export const useOverlay = create<{ overlay?: ReactElement }>(() => ({}));

export function openOverlay(overlay: ReactElement): void {
  useOverlay.setState({ overlay });
}

export function openDialog(Dialog: ComponentType): void {
  openOverlay(createElement(Dialog));
}

export function closeOverlay(): void {
  useOverlay.setState({ overlay: undefined });
}

/** The id of the element that has the keyboard whenever nothing else wants it. */
export const MAIN_TEXT_ID = 'viewport';

export function focusText(): void {
  document.getElementById(MAIN_TEXT_ID)?.focus();
}
