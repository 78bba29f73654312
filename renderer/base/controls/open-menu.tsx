import { late } from '../late';
import { openOverlay, type MenuItem } from '../overlay';
import type { MenuProps } from './menu';

const Menu = late(async () => (await import('./menu')).Menu);

export function openMenu(menu: MenuProps): void {
  openOverlay(<Menu {...menu} />);
}

export function openMenuAt(element: Element, label: string, items: MenuItem[]): void {
  const { left, bottom } = element.getBoundingClientRect();
  openMenu({ label, x: left, y: bottom, side: 'bottom', items });
}
