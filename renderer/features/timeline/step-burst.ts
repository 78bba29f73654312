import { BARS, type LevelSpread } from '#shared/log/timeline';
import type { Direction, Range } from '#shared/range';
import { callThroughChanges } from '../../base/client';
import { say } from '../../base/toast';
import { seekTarget } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { offsetAt } from '../../view/scroller/scale';
import { here } from '../../view/selection/selection';
import { goToError } from '../find/errors';
import { burstsIn } from './bursts';
import { barOf, chartPart, knowsLevels, type Chart } from './chart';
import { needChart } from './span';

/** Each closer look cuts the bytes into this many parts, until those are no more than a few screens. */
const PARTS = 32;
const CLOSE_BYTES = 16 * 1024;

/** As far as they are known just now. */
function levelsBetween({ session }: Pane, edges: number[], signal: AbortSignal): Promise<LevelSpread> {
  const watch = new AbortController();
  signal.addEventListener('abort', () => watch.abort(), { signal: watch.signal });
  return new Promise<LevelSpread>((done, fail) => {
    callThroughChanges('watchLevels', { tab: session.tab.id, edges, scanning: false }, watch.signal, done).catch(fail);
  }).finally(() => watch.abort());
}

/** Where in some bytes the errors grow thick. A bar may be minutes long, and hold stray errors before that. */
async function onsetIn(pane: Pane, { start, end }: Range, signal: AbortSignal): Promise<number> {
  while (end - start > CLOSE_BYTES) {
    const edges = Array.from({ length: PARTS + 1 }, (_, i) => offsetAt([start, end], i, PARTS));
    const { errors } = await levelsBetween(pane, edges, signal);
    const part = errors.findIndex((count) => count >= Math.max(...errors) / 4);
    [start, end] = [edges[Math.max(0, part - 1)]!, edges[part + 1]!];
  }
  return start;
}

/** Picks the nearest burst on the timeline, and gives the bytes that it starts in. With none, it says why. */
function pickBurst(pane: Pane, chart: Chart, levels: LevelSpread, direction: Direction): Range | undefined {
  const { session } = pane;
  const { zooms, picked } = chartPart.of(session.get());
  const bursts = burstsIn(levels.errors);
  const bar = barOf(chart, here(pane));
  // The burst that the text is in is the next one, unless it has just been picked.
  const ahead = bursts.filter(({ start, end }) => (direction < 0 ? start < bar : picked ? start - 1 > bar : end > bar));
  const burst = (ahead.length > 0 ? ahead : bursts).at(direction > 0 ? 0 : -1);
  const scope = `${zooms.length > 0 ? ' in this span' : ''}${levels.counted < BARS ? ' so far' : ''}`;
  if (!knowsLevels(session.get(), levels))
    say(`No levels recognised in ${zooms.length > 0 ? 'this span' : 'this file'}.`);
  else if (!burst) say(`No burst of errors stands out${scope}.`);
  else if (ahead.length === 0 && bursts.length === 1) say(`This is the only burst${scope}.`);
  if (!burst) return undefined;
  chartPart.set(session, { picked: { anchor: burst.end - 1, bar: burst.start } });
  return { start: chart.edges[Math.max(0, burst.start - 1)]!, end: chart.edges[burst.start + 1]! };
}

/** Goes to the first error of the nearest burst. */
export async function stepBurst(pane: Pane, direction: Direction): Promise<void> {
  const chart = needChart(pane.session);
  const task = { label: 'Looking for a burst of errors…', progress: () => undefined };
  const stopExpecting = pane.scroller.expectJump();
  try {
    const from = await seekTarget(pane, task, async (signal) => {
      const levels = chartPart.of(pane.session.get()).levels ?? (await levelsBetween(pane, chart.edges, signal));
      const bytes = pickBurst(pane, chart, levels, direction);
      return bytes && onsetIn(pane, bytes, signal);
    });
    if (from !== undefined) await goToError(pane, from, 1);
  } finally {
    stopExpecting();
  }
}
