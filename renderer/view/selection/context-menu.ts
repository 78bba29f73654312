import type { MouseEvent } from 'react';
import { menuItems } from '../../base/commands';
import { openMenu } from '../../base/controls/open-menu';
import type { MenuItem } from '../../base/overlay';
import { MENU_GROUPS, type Pane } from '../pane/pane';
import { targetAt } from './mouse';
import { selectionOf } from './selection';

/** A right click outside the selection selects the word under it first. The menu key leaves the selection as it is. */
export function showContextMenu(pane: Pane, event: MouseEvent): void {
  event.preventDefault();
  const selection = selectionOf(pane.get());
  const target = event.button === 2 ? targetAt(pane, event.currentTarget, event) : undefined;
  if (target && !(selection && selection.start <= target.offset && target.offset <= selection.end)) {
    const { start, end } = target.word();
    pane.set({ anchor: start, caret: end });
    pane.scroller.holdStill();
  }
  const menus = pane.hooks.map((hook) => hook.menu?.(pane));
  const groups = MENU_GROUPS.map((group) => menuItems(menus.flatMap((menu) => menu?.[group] ?? [])));
  const items = groups.flatMap((group): MenuItem[] => (group.length > 0 ? ['separator', ...group] : [])).slice(1);
  openMenu({ label: 'Text', x: event.clientX, y: event.clientY, items });
}
