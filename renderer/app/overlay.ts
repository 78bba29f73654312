import { create } from 'zustand';

export type MenuItem = { label: string; keys?: string; run(): void } | 'separator';

export interface MenuOverlay {
  kind: 'menu';
  label: string;
  x: number;
  y: number;
  /** Beside a point, a menu can slide up to fit in the window. */
  side?: 'right' | 'bottom';
  items: MenuItem[];
}

export type DialogKind = 'palette' | 'shortcuts' | 'export' | 'highlights' | 'format' | 'columns' | 'savedFilters';
export type Overlay = { kind: DialogKind } | { kind: 'goTo' } | MenuOverlay;

/** What lies over the window and has the keyboard. There is one at a time. */
export const useOverlay = create<{ overlay?: Overlay }>(() => ({}));

export function openOverlay(overlay: Overlay): void {
  useOverlay.setState({ overlay });
}

export function openMenuAt(element: Element, label: string, items: MenuItem[]): void {
  const { left, bottom } = element.getBoundingClientRect();
  openOverlay({ kind: 'menu', label, x: left, y: bottom, side: 'bottom', items });
}

export function closeOverlay(): void {
  useOverlay.setState({ overlay: undefined });
}

export function focusText(): void {
  document.getElementById('viewport')?.focus();
}
