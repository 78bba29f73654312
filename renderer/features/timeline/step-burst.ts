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
import { barOf, chartPart, hasLevels } from './chart';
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

/** Picks the nearest burst on the timeline, and goes to its first error. */
export async function stepBurst(pane: Pane, direction: Direction): Promise<void> {
  const { session } = pane;
  const chart = needChart(session);
  if (!hasLevels(session.get())) return say('No levels recognised in this file.');
  const task = { label: 'Looking for a burst of errors…', progress: () => undefined };
  const from = await seekTarget(pane, task, async (signal) => {
    const { zooms, picked, levels: known } = chartPart.of(session.get());
    const { errors, counted } = known ?? (await levelsBetween(pane, chart.edges, signal));
    const bursts = burstsIn(errors);
    // The burst that the text is in is the next one, unless it has just been picked.
    const bar = barOf(chart, here(pane));
    const isPassed = ({ start, end }: Range): boolean =>
      direction > 0 ? (picked ? start - 1 <= bar : end <= bar) : start >= bar;
    const ahead = bursts.filter((burst) => !isPassed(burst));
    const burst = (ahead.length > 0 ? ahead : bursts).at(direction > 0 ? 0 : -1);
    if (!burst) {
      const scope = zooms.length > 0 ? ' in this span' : '';
      return say(`No burst of errors stands out${scope}${counted < BARS ? ' so far; the count is not done' : ''}.`);
    }
    chartPart.set(session, { picked: { anchor: burst.end - 1, bar: burst.start } });
    return onsetIn(
      pane,
      { start: chart.edges[Math.max(0, burst.start - 1)]!, end: chart.edges[burst.start + 1]! },
      signal,
    );
  });
  if (from !== undefined) await goToError(pane, from, 1);
}
