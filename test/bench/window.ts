import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from './inputs';
import { RIPGREP, fathom, run } from './processes';
import { now, withWindow, type RemoteWindow } from './remote-window';
import { inTurns, median, quantile } from './report';

export const FRAME_MS = 1000 / 60;
const LAUNCHES = 15;

export const indexed = (window: RemoteWindow) => window.ask('text', '[data-testid=status]', '\\d lines');

export async function repeat<T>(count: number, measure: (i: number) => Promise<T>) {
  const results: T[] = [];
  for (let i = 0; i < count; i++) results.push(await measure(i));
  return results;
}

let jumpsMade = 0;
const jump = (window: RemoteWindow, pause?: number) => window.timeKey(String(1 + ((jumpsMade++ * 4) % 9)), pause);
export const jumps = (window: RemoteWindow, count: number, pause?: number) => repeat(count, () => jump(window, pause));

/** Jumps for as long as a scan shows its progress, up to 200 times. */
async function jumpsDuring(window: RemoteWindow, progress: string) {
  const times: number[] = [];
  await window.ask('selector', progress);
  while (times.length < 200 && (await window.ask('has', progress))) times.push(await jump(window));
  return times;
}

export async function benchLaunch({ work, report, log, tenth, small, sparse }: Bench) {
  const launch = (args?: string[]) => () => withWindow(work, args, (_, ms) => ms);
  const [empty, whole, ofTenth, ofSmall, ofSparse] = await inTurns(LAUNCHES, [
    launch(),
    ...[log, tenth, small, sparse].map((path) => launch([path])),
  ]);
  report.add('Launch to first text', whole, 'empty Electron window', empty, 'ms', 1.15);
  report.add('First text, sparse 100 GB', ofSparse, '1 MB', ofSmall, 'ms', 1.1);
  report.add('First text', whole, 'a tenth of the size', ofTenth, 'ms', 1.1);

  const again = await withWindow(work, [small], (window) =>
    repeat(LAUNCHES, async (i) => {
      const path = join(work, `second-${i}.log`);
      writeFileSync(path, `second ${i}\n`);
      await sleep(300);
      const start = now();
      const [paintedAt] = await Promise.all([
        window.ask('text', '[data-offset]', `^second ${i}$`),
        window.launchAgain(path),
      ]);
      return paintedAt - start;
    }),
  );
  report.add('Second double-click to text', median(again), 'empty Electron window', empty, 'ms', 1);
}

/** From the key that starts a scan until its result is painted. */
export async function benchScans({ work, report, log }: Bench) {
  await withWindow(work, [log], async (window) => {
    const settled = async () => {
      await indexed(window);
      // The count of errors and warnings follows the index.
      for (let before = -Infinity; window.cpuMs() - before > 50; await sleep(500)) before = window.cpuMs();
    };
    const reopen = async () => {
      await settled();
      window.press('w', ['control']);
      await window.ask('selector', '.recent');
      await sleep(200);
      rmSync(join(window.home, 'cache/index'), { recursive: true, force: true });
      const start = now();
      window.press('t', ['control', 'shift']);
      return (await indexed(window)) - start;
    };
    const [index, info] = await inTurns(5, [
      reopen,
      () => settled().then(() => fathom(work, 'info', '--no-cache', log).ms),
    ]);
    report.add('Window: open and index', index, '`fathom info`', info, 'ms');

    // Each search is for another text, since the window keeps its counts.
    let searches = 0;
    const text = () => 'OutOfMemoryError'.slice(0, 16 - searches);
    const find = async () => {
      searches++;
      window.press('Escape');
      await window.ask('gone', '.find-bar');
      await window.typeInto('f', text());
      const start = now();
      window.press('Enter');
      await window.ask('selector', '.find-bar progress');
      return (await window.ask('gone', '.find-bar progress')) - start;
    };
    const [search, command, ripgrep] = await inTurns(7, [
      find,
      () => fathom(work, 'search', '-ci', '--no-cache', text(), log).ms,
      () => run(work, RIPGREP[0], [...RIPGREP.slice(1), '-ci', text(), log]).ms,
    ]);
    report.add('Window: count of a rare literal', search, '`fathom search -c`', command, 'ms');
    report.add('Window: count of a rare literal', search, 'ripgrep', ripgrep, 'ms', 1);
  });
}

export async function benchJumps({ work, report, log, sparse, oneLine }: Bench) {
  const addP95 = (what, times) => report.add(what, quantile(times, 0.95), '2 frames', 2 * FRAME_MS, 'ms', 1);
  const ordinary = await withWindow(work, [log], async (window) => {
    await indexed(window);
    const times = await jumps(window, 200);
    addP95('Jump, p95', times);

    const goTo = async (position) => {
      await window.typeInto('g', position);
      return window.timeKey('Enter');
    };
    const byPercent = await repeat(40, (i) => goTo(`${5 + ((i * 37) % 90)}%`));
    const byTime = await repeat(40, (i) =>
      goTo(new Date(Date.UTC(2026, 4, 1, 9, 1 + ((i * 37) % 90))).toISOString().slice(0, 19)),
    );
    report.add('Jump to a time', median(byTime), 'to a percent', median(byPercent), 'ms', 3);

    const searching: number[] = [];
    for (let round = 0; searching.length < 200; round++) {
      await window.typeInto('f', `[a-z]{5}\\W\\d{6}\\s{1,${round + 1}}`);
      if (round === 0) window.press('r', ['alt']);
      window.input({ type: 'mouseDown', x: 600, y: 400, button: 'left', clickCount: 1 });
      window.input({ type: 'mouseUp', x: 600, y: 400, button: 'left', clickCount: 1 });
      searching.push(...(await jumpsDuring(window, '.find-bar progress')));
      await goTo('0%');
    }
    addP95('Jump during a search, p95', searching);

    const indexing: number[] = [];
    while (indexing.length < 200) {
      window.press('w', ['control']);
      await window.ask('selector', '.recent');
      await sleep(200);
      rmSync(join(window.home, 'cache/index'), { recursive: true, force: true });
      window.press('t', ['control', 'shift']);
      indexing.push(...(await jumpsDuring(window, '.status-bar progress')));
    }
    addP95('Jump during indexing, p95', indexing);
    return times;
  });

  await withWindow(work, [sparse], async (window) => {
    addP95('The same in a sparse 100 GB, p95', await jumpsDuring(window, '.status-bar progress'));
  });
  await withWindow(work, [oneLine], async (window) => {
    await window.ask('text', '[data-testid=status]', '1 line');
    report.add('Jump inside one huge line', median(await jumps(window, 60)), 'ordinary log', median(ordinary), 'ms', 2);
  });
}

export async function benchScrolling({ work, report, log }: Bench) {
  const gaps = await withWindow<number[]>(work, [log, '--at', '50%'], async (window) => {
    await indexed(window);
    await sleep(500);
    // 6,000 pixels a second, about eight screens.
    const wheel = { type: 'mouseWheel', x: 600, y: 400, deltaY: -50, hasPreciseScrollingDeltas: true };
    const timer = setInterval(() => window.input(wheel), 8);
    return window.ask('frames', 10_000).finally(() => clearInterval(timer));
  });
  const dropped = gaps.reduce((sum, gap) => sum + Math.max(0, Math.round(gap / FRAME_MS) - 1), 0);
  report.add('Frames dropped in fast scrolling', (100 * dropped) / (gaps.length + dropped), 'limit', 1, '%', 1);
}

/** Appends a file to another, fifty times a second. */
const WRITER = `
  const fs = require('fs'), piece = fs.readFileSync(process.argv[1]), start = Date.now();
  let written = 0;
  setInterval(() => { while (written < (Date.now() - start) / 20) fs.appendFileSync(process.argv[2], piece), written++; }, 10);
  setTimeout(process.exit, 30000);`;

export async function benchFollow({ work, report, small }: Bench) {
  const path = join(work, 'followed.log');
  copyFileSync(small, path);
  await withWindow(work, [path, '--follow'], async (window) => {
    await sleep(8000);
    const before = window.cpuMs();
    await sleep(10_000);
    report.add('Following a quiet file', (window.cpuMs() - before) / 100, 'limit', 1, '% of a core', 1);

    const delays = await repeat(100, async (i) => {
      await window.ask('armLastRow', `appended ${i}`);
      await sleep(Math.random() * 100);
      const start = now();
      appendFileSync(path, `appended ${i}\n`);
      return (await window.ask('armed')) - start;
    });
    report.add('Append to painted text, p95', quantile(delays, 0.95), 'limit', 100, 'ms', 1);

    const writer = spawn(process.execPath, ['-e', WRITER, small, path]);
    const megabytes: number[] = [];
    const sampler = setInterval(() => megabytes.push(window.megabytes()), 2000);
    await sleep(10_000);
    const times = await repeat(120, (i) => window.timeKey(i % 2 ? 'End' : 'PageUp'));
    await once(writer, 'exit');
    clearInterval(sampler);
    report.add('Keys at 50 MB/s, p95', quantile(times, 0.95), '2 frames', 2 * FRAME_MS, 'ms', 1);
    report.add(
      'Memory after 30 s at 50 MB/s',
      median(megabytes.slice(-3)),
      'after 10 s',
      median(megabytes.slice(3, 6)),
      'MB',
      1.15,
    );
  });
  rmSync(path);
}

export async function benchMemory({ work, report, log, tenth }: Bench) {
  const afterWork = (path) =>
    withWindow(work, [path], async (window) => {
      await indexed(window);
      await window.typeInto('f', 'e');
      await window.ask('text', '.find-bar', ' of [\\d,]+$');
      window.input({ type: 'mouseDown', x: 600, y: 400, button: 'left', clickCount: 1 });
      window.input({ type: 'mouseUp', x: 600, y: 400, button: 'left', clickCount: 1 });
      await jumps(window, 1000, 0);
      return window.megabytes();
    });
  const empty = await withWindow(work, undefined, (window) => sleep(3000).then(() => window.megabytes()));
  const whole = await afterWork(log);
  report.add('Memory after index, search and 1,000 jumps', whole, 'empty window + 150', empty + 150, 'MB', 1);
  report.add('The same memory', whole, 'a tenth of the size', await afterWork(tenth), 'MB', 1.15);
}
