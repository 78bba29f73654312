import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SAVE_DELAY_MS } from '#engine/store/store';
import { ELECTRON, expect, firstLine, test } from '../support/app';
import { ROOT, numbered } from '../support/files';

const starts = {
  async serve(fathom, path) {
    const child = fathom.run(['serve', '--no-open', path]);
    return { child, viewer: await fathom.browse(await firstLine(child)) };
  },
  async 'the window'(fathom, path) {
    const child = fathom.spawn(ELECTRON, ['--no-sandbox', '--remote-debugging-port=0', ROOT, path], {
      stdio: 'ignore',
      detached: true,
    });
    return { child, viewer: await fathom.attach() };
  },
  async 'the command’s window'(fathom, path) {
    fathom.useObservableElectron();
    return { child: fathom.run([path]), viewer: await fathom.attach() };
  },
};

for (const [name, signal, whole] of [
  ['serve', 'SIGINT'],
  ['serve', 'SIGHUP'],
  ['the window', 'SIGINT'],
  ['the window', 'SIGTERM'],
  ['the window', 'SIGTERM', ' to all its processes'],
  ['the window', 'SIGHUP', ' to all its processes'],
  ['the command’s window', 'SIGHUP'],
] as const) {
  test(`${name} saves a new bookmark before it ends at ${signal}${whole ?? ''}`, async ({ fathom }) => {
    const { child, viewer } = await starts[name](fathom, fathom.scratch.file('app.log', numbered(1000)));
    const store = join(fathom.scratch.home, 'bookmarks.json');
    const mark = async (line) => {
      await viewer.goTo(line);
      await expect(viewer.current).toHaveText(`line ${line}`);
      await viewer.press('b');
      await expect(viewer.current).toHaveClass(/bookmarked/);
    };
    await viewer.ready();
    // The first save loads the libraries that write, which listen for signals too.
    await mark('100');
    await expect.poll(() => existsSync(store)).toBe(true);
    await mark('200');
    const ended = once(child, 'exit');
    process.kill(whole ? -child.pid : child.pid, signal);
    expect(await ended).toEqual([0, null]);
    const text = readFileSync(store, 'utf8');
    for (const before of [99, 199]) expect(text).toMatch(new RegExp(`"offset": ?${numbered(before).length}\\b`));
    fathom.errors = fathom.errors.filter((error) => !error.includes('WebSocket connection'));
  });
}

test('the window saves at once when Windows is about to end the session', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(1000));
  // The usual save is put off for good, so only the event can bring one about.
  await viewer.app.evaluate((_, delay) => {
    const { setTimeout } = globalThis;
    Object.assign(globalThis, {
      setTimeout: (work, ms, ...rest) => setTimeout(work, ms === delay ? 1e9 : ms, ...rest),
    });
  }, SAVE_DELAY_MS);
  await viewer.press('b');
  await expect(viewer.top).toHaveClass(/bookmarked/);
  const store = join(fathom.scratch.home, 'bookmarks.json');
  expect(existsSync(store)).toBe(false);
  await viewer.app.evaluate(({ BrowserWindow }) => void BrowserWindow.getAllWindows()[0].emit('query-session-end'));
  await expect.poll(() => existsSync(store) && readFileSync(store, 'utf8')).toContain('line 1');
});
