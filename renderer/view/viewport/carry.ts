import { call } from '../../base/client';
import { report } from '../../base/toast';
import type { Jump } from '../scroller/scroller';
import { currentOffset, placeCaret } from '../selection/selection';
import type { Pane } from '../pane/pane';

/** What a pane had in the last generation that it showed. */
interface Left {
  generation: number;
  /** Nothing at the end, while following. */
  place?: Jump;
  caret?: number;
  floor: number;
}

const waiting = new WeakMap<Pane, { left: Left; controller: AbortController }>();

/** Many files have been laid out anew. The engine knows where the pane's lines lie now; meanwhile its rows stay. */
export function carryPlace(pane: Pane, now: Omit<Left, 'caret'>): void {
  const { session, scroller } = pane;
  const earlier = waiting.get(pane);
  const left = earlier?.left ?? { ...now, caret: currentOffset(pane.get()) };
  const controller = new AbortController();
  const { generation, place, caret, floor } = left;
  const offsets = [place?.offset ?? 0, caret ?? 0, Math.max(0, floor - 1)];
  earlier?.controller.abort();
  waiting.set(pane, { left, controller });
  if (!place) scroller.showEnd();
  call('carry', { tab: session.tab.id, generation, offsets }, controller.signal).then(([top, current, hidden]) => {
    waiting.delete(pane);
    if (floor > 0 && typeof hidden === 'number') session.set({ floor: hidden + 1 });
    if (place) scroller.show(top ?? 0, place.above, place.lead);
    if (caret !== undefined) placeCaret(pane, current ?? undefined);
  }, report);
}
