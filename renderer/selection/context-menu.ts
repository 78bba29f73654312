import type { MouseEvent } from 'react';
import { openOverlay } from '../app/overlay';
import { menuItems } from '../commands/actions';
import { viewOf } from '../filters/queries';
import { showInFullFile } from '../navigation/jumps';
import type { Session } from '../session/session';
import { targetAt } from './mouse';
import { selectionOf } from './selection';

/** A right click outside the selection selects the word under it first. The menu key leaves the selection as it is. */
export function showContextMenu(session: Session, event: MouseEvent): void {
  event.preventDefault();
  const selection = selectionOf(session.get());
  const target = event.button === 2 ? targetAt(session, event.currentTarget, event) : undefined;
  if (target && !(selection && selection.start <= target.offset && target.offset <= selection.end)) {
    const { start, end } = target.word();
    session.set({ anchor: start, caret: end });
  }
  const items = menuItems([
    ...(['copy', 'copyNumbered', 'copyLocation', 'separator'] as const),
    ...(['findSelection', 'filterSelection', 'hideSelection', 'highlight', 'separator'] as const),
    ...(['toggleBookmark', 'details', 'export'] as const),
  ]);
  if (viewOf(session.get()).kind === 'filtered') {
    items.unshift({ label: 'Show in the full file', keys: 'Enter', run: () => showInFullFile(session) }, 'separator');
  }
  openOverlay({ kind: 'menu', label: 'Text', x: event.clientX, y: event.clientY, items });
}
