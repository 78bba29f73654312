import { createElement, type ComponentType, type ReactElement } from 'react';
import { create } from 'zustand';

export type MenuItem = { label: string; keys?: string; checked?: boolean; run(): void } | 'separator';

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

export const MAIN_TEXT_ID = 'viewport';

let lastText: HTMLElement | undefined;

/** A text has been given the keyboard. */
export function noteText(element: HTMLElement): void {
  lastText = element;
}

/** Gives the keyboard back to the text that had it last, or if that has left the screen, to the main one. */
export function focusText(): void {
  (lastText?.isConnected ? lastText : document.getElementById(MAIN_TEXT_ID))?.focus();
}
