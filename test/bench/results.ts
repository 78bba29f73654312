import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from './inputs';
import { withWindow, type RemoteWindow } from './remote-window';
import { quantile } from './report';
import { FRAME_MS, indexed, repeat } from './window';

/** It is on a third of the lines: 11 million in 4 GB. */
const COMMON = 'status=';
/** Its hits lie screens apart, so each step is a jump in the text. */
const SCATTERED = 'request failed';

async function showResults(window: RemoteWindow, pattern: string) {
  await window.typeInto('f', pattern);
  await window.ask('text', '.find-bar', ' of [\\d,]+$');
  window.press('j', ['control']);
  await window.ask('selector', '#results .current');
}

async function timed(window: RemoteWindow, type: string, selector: string, input: () => void, pause: number) {
  await window.ask('armChange', type, selector);
  await sleep(pause + Math.random() * FRAME_MS);
  input();
  return window.ask('armed') as Promise<number>;
}

const steps = (window: RemoteWindow, count: number, pause = 60) =>
  repeat(count, () => timed(window, 'keydown', '#viewport .current', () => window.press('Down'), pause));

async function drags(window: RemoteWindow, count: number, pause = 60) {
  const track: DOMRect = await window.ask('box', '.results [aria-orientation=vertical]');
  const at = (share) => ({ x: Math.round(track.x + 7), y: Math.round(track.y + track.height * share), button: 'left' });
  window.input({ type: 'mouseDown', ...at(0.5), clickCount: 1 });
  await sleep(300);
  const times = await repeat(count, (i) => {
    const move = { type: 'mouseMove', ...at(0.12 + ((i * 37) % 76) / 100), modifiers: ['leftButtonDown'] };
    return timed(window, 'pointermove', '#results [data-offset]', () => window.input(move), pause);
  });
  window.input({ type: 'mouseUp', ...at(0.5), clickCount: 1 });
  return times;
}

export async function benchResults({ work, report, log, tenth }: Bench) {
  const addP95 = (what, times) => report.add(what, quantile(times, 0.95), '2 frames', 2 * FRAME_MS, 'ms', 1);
  const withResults = <T>(path: string, pattern: string, use: (window: RemoteWindow) => Promise<T>) =>
    withWindow(work, [path], async (window) => {
      await indexed(window);
      await window.ask('selector', '.timeline-errors');
      await window.ask('gone', '.timeline-estimate');
      await showResults(window, pattern);
      return use(window);
    });

  await withResults(log, COMMON, async (window) => {
    addP95('Results: a step from hit to hit, p95', await steps(window, 200));
    addP95('Results: a drag of the thumb, p95', await drags(window, 200));
  });
  await withResults(log, SCATTERED, async (window) =>
    addP95('Results: a step to a far hit, p95', await steps(window, 200)),
  );

  const afterWork = (path) =>
    withResults(path, COMMON, async (window) => {
      await steps(window, 500, 0);
      await drags(window, 500, 0);
      return window.megabytes();
    });
  report.add(
    'Results: memory after 500 of each',
    await afterWork(log),
    'a tenth of the size',
    await afterWork(tenth),
    'MB',
    1.15,
  );
}
