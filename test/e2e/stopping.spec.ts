import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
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

/** The usual save is put off for good, so only an ending can bring one about. */
function putOffSaves(viewer) {
  return viewer.app.evaluate((_, delay) => {
    const { setTimeout } = globalThis;
    Object.assign(globalThis, {
      setTimeout: (work, ms, ...rest) => setTimeout(work, ms === delay ? 1e9 : ms, ...rest),
    });
  }, SAVE_DELAY_MS);
}

test('the window saves at once when Windows is about to end the session', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(1000));
  await putOffSaves(viewer);
  await viewer.press('b');
  await expect(viewer.top).toHaveClass(/bookmarked/);
  const store = join(fathom.scratch.home, 'bookmarks.json');
  expect(existsSync(store)).toBe(false);
  await viewer.app.evaluate(({ BrowserWindow }) => void BrowserWindow.getAllWindows()[0].emit('query-session-end'));
  await expect.poll(() => existsSync(store) && readFileSync(store, 'utf8')).toContain('line 1');
});

test('a note that is still being typed is saved at a signal', async ({ fathom }) => {
  const { child, viewer } = await starts['the window'](fathom, fathom.scratch.file('app.log', numbered(10)));
  await viewer.ready();
  await viewer.press('b', 'Shift+B');
  await viewer.page.getByLabel('Note').pressSequentially('the cause');
  const ended = once(child, 'exit');
  child.kill('SIGTERM');
  await ended;
  expect(readFileSync(join(fathom.scratch.home, 'bookmarks.json'), 'utf8')).toContain('"the cause"');
});

test('a box says so if the last save fails when the window has closed', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(10));
  await putOffSaves(viewer);
  await viewer.app.evaluate(({ dialog }) => {
    dialog.showErrorBox = (...words) => void (globalThis['box'] = words.join('\n'));
  });
  mkdirSync(join(fathom.scratch.home, 'bookmarks.json'), { recursive: true });
  await viewer.press('b');
  await expect(viewer.top).toHaveClass(/bookmarked/);
  await viewer.quit();
  expect(await viewer.app.evaluate(() => globalThis['box'])).toMatch(/not saved\nCannot save .*bookmarks\.json/);
});

test('the command says so if its window’s last save fails at a signal', async ({ fathom }) => {
  const { child, viewer } = await starts['the command’s window'](fathom, fathom.scratch.file('app.log', numbered(10)));
  await viewer.ready();
  mkdirSync(join(fathom.scratch.home, 'bookmarks.json'));
  await viewer.press('b');
  await expect(viewer.top).toHaveClass(/bookmarked/);
  const said = readAll(child.stderr!);
  child.kill('SIGINT');
  expect(await said).toMatch(/^fathom: Cannot save .*bookmarks\.json/);
});
