import { BARS } from '#shared/log/timeline';
import { clamp } from '#shared/range';
import { focusText } from '../../base/overlay';
import { jumpTo } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { here } from '../../view/selection/selection';
import { barOf, chartPart, type Chart } from './chart';
import { widenSpan, zoomToPicked } from './span';

const STEPS: Record<string, number> = { Left: -1, Right: 1, PageUp: -10, PageDown: 10, Home: -BARS, End: BARS };

/** Returns whether the key is one of the timeline's. */
export function takeKey(pane: Pane, chart: Chart, name: string): boolean {
  const { session } = pane;
  const at = barOf(chart, here(pane));
  const { picked = { anchor: at, bar: at } } = chartPart.of(session.get());
  const step = STEPS[name.replace('Shift+', '')];
  if (step) {
    const bar = clamp(picked.bar + step, 0, BARS - 1);
    const extending = name.startsWith('Shift+');
    chartPart.set(session, { picked: { anchor: extending ? picked.anchor : bar, bar } });
    if (!extending) jumpTo(pane, chart.edges[bar]!);
  } else if (name === 'Enter') zoomToPicked(pane);
  else if (name === 'Backspace') widenSpan(session);
  else if (name === 'Escape') focusText();
  else return false;
  return true;
}
