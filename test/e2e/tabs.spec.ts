import { once } from 'node:events';
import { appendFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SampleLog } from '#engine/sample/sample-log';
import { ELECTRON, expect, test } from '../support/app';
import { ROOT, numbered } from '../support/files';

test('a second launch opens tabs in the running window, whatever the names', async ({ fathom }) => {
  fathom.ownProcess = true;
  const { scratch } = fathom;
  const viewer = await fathom.open(numbered(1000));
  mkdirSync(scratch.path('sub'));
  const names = ['a b.log', '100%25 #1.log', 'ünï 日本.log', '-dash.log'];
  for (const name of names) scratch.file(`sub/${name}`, `in ${name}\n`);

  expect(await once(fathom.run(['--', ...names.slice(2)], { cwd: scratch.path('sub') }), 'exit')).toEqual([0, null]);
  const direct = ['--no-sandbox', ROOT, names[0], pathToFileURL(scratch.path(`sub/${names[1]}`)).href];
  await once(fathom.spawn(ELECTRON, direct, { cwd: scratch.path('sub') }), 'exit');
  await expect(viewer.tabs).toHaveText(['app.log', ...names.slice(2), ...names.slice(0, 2)]);
  await expect(viewer.top).toHaveText(`in ${names[1]}`);

  fathom.run(['app.log', '--at', '700']);
  await expect(viewer.target).toHaveText('line 700');
  fathom.run(['app.log', '--follow']);
  await expect(viewer.bottom).toHaveText('line 1000');
  await expect(viewer.button('Follow')).toHaveAttribute('aria-pressed', 'true');
  await expect(viewer.tabs).toHaveCount(5);
});

test('a file that macOS hands over before the app is ready is opened', async ({ fathom }) => {
  const path = JSON.stringify(fathom.scratch.file('early.log', 'early\n'));
  const script = `process.argv.length = 1; require(${JSON.stringify(join(ROOT, 'dist/main.cjs'))});
    require('electron').app.emit('open-file', { preventDefault() {} }, ${path});`;
  const viewer = await fathom.launch([], { app: [fathom.scratch.file('early.cjs', script)] });
  await expect(viewer.top).toHaveText('early');
});

test('tabs cycle, reorder, close, reopen and show growth', async ({ fathom }) => {
  const [a, b, c] = ['a', 'b', 'c'].map((name) =>
    fathom.scratch.file(
      name,
      numbered(500, (n) => `${name} ${n}`),
    ),
  );
  const viewer = await (await fathom.launch([a, b, c])).ready();
  await expect(viewer.top).toHaveText('c 1');
  await viewer.press('Control+Tab');
  await expect(viewer.top).toHaveText('a 1');
  await viewer.tabs.nth(2).dragTo(viewer.tabs.nth(0));
  await expect(viewer.tabs).toHaveText(['c', 'a', 'b']);
  await viewer.press('Control+Shift+PageDown');
  await expect(viewer.tabs).toHaveText(['c', 'b', 'a']);

  appendFileSync(b, 'more\n');
  await expect(viewer.tabs.nth(1).getByLabel('has new lines')).toBeVisible();
  await viewer.tabs.nth(1).click();
  await expect(viewer.page.getByLabel('has new lines')).toHaveCount(0);

  await viewer.goTo('300');
  await expect(viewer.target).toHaveText('b 300');
  await viewer.press('Control+w');
  await expect(viewer.tabs).toHaveText(['c', 'a']);
  await viewer.press('Control+Shift+T');
  await expect(viewer.target).toHaveText('b 300');

  await viewer.command('Copy path');
  await expect.poll(() => viewer.clipboard()).toBe(b);
  await viewer.app.evaluate(
    ({ shell, clipboard }) => void (shell.showItemInFolder = (path) => clipboard.writeText(`shown ${path}`)),
  );
  await viewer.command('Show in folder');
  await expect.poll(() => viewer.clipboard()).toBe(`shown ${b}`);
  await expect
    .poll(() => viewer.app.evaluate(({ Menu }) => Menu.getApplicationMenu()!.items[0].submenu!.items.length))
    .toBeGreaterThan(0);
  await viewer.app.evaluate(({ Menu }) => Menu.getApplicationMenu()!.getMenuItemById('closeTab')!.click());
  await expect(viewer.tabs).toHaveText(['c', 'a']);
  await viewer.command(`Recent: ${b}`);
  await expect(viewer.tabs).toHaveText(['c', 'a', 'b']);
});

test(
  'a restart brings back the window, the tabs, and each place and options',
  { tag: '@smoke' },
  async ({ fathom }) => {
    const [gone, replaced, kept] = ['gone', 'replaced', 'kept'].map((name) =>
      fathom.scratch.file(name, numbered(1000)),
    );
    const first = await (await fathom.launch([gone, replaced, kept, '--at', '200'])).ready();
    await first.resize(900, 600);
    await first.tabs.nth(1).click();
    await expect(first.target).toHaveText('line 200');
    await first.ready();
    await first.tabs.nth(2).click();
    await expect(first.tabs.nth(2)).toHaveAttribute('aria-selected', 'true');
    await first.press('w');
    await first.goTo('640');
    await expect(first.target).toHaveText('line 640');
    await first.quit();

    rmSync(gone);
    writeFileSync(
      replaced,
      numbered(1000, (n) => `other ${n}`),
    );
    appendFileSync(kept, 'grown\n');
    const second = await fathom.launch();
    await expect(second.target).toHaveText('line 640');
    await expect(second.tabs).toHaveText(['gone', 'replaced', 'kept']);
    await expect(second.button('Word wrap')).toHaveAttribute('aria-pressed', 'true');
    expect(await second.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize())).toEqual([
      900, 600,
    ]);
    await second.tabs.nth(1).click();
    await expect(second.top).toHaveText('other 1');
    await second.says('replaced was replaced since it was last open');
    await second.tabs.nth(0).click();
    await second.says('Cannot open gone: no such file or folder.');
  },
);

test('a damaged store is kept aside, and one from a newer version is left alone', async ({ fathom }) => {
  const { home } = fathom.scratch;
  const newer = '{"version":99,"data":{"future":true}}';
  mkdirSync(home);
  writeFileSync(join(home, 'session.json'), '{"version":1,"da');
  writeFileSync(join(home, 'settings.json'), newer);
  const viewer = await fathom.open('text\n');
  await viewer.says(/was damaged|newer Fathom/);
  await viewer.command('Theme: dark');
  await expect(viewer.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await viewer.quit();
  const aside = readdirSync(home).find((name) => name.startsWith('session.json.damaged'))!;
  expect(readFileSync(join(home, aside), 'utf8')).toBe('{"version":1,"da');
  expect(readFileSync(join(home, 'settings.json'), 'utf8')).toBe(newer);
});

test('tabs of one name show their folders, and a narrow window clips neither the tab nor the filters', async ({
  fathom,
}) => {
  const paths = ['web-1', 'web-2', 'database'].map((host) => {
    mkdirSync(fathom.scratch.path(`${host}/log`), { recursive: true });
    return fathom.scratch.file(`${host}/log/app.log`, new SampleLog().next(50_000));
  });
  const viewer = await (await fathom.launch(paths)).ready();
  await expect(viewer.tabs).toHaveText(['app.logweb-1', 'app.logweb-2', 'app.logdatabase']);
  await viewer.tabs.last().click();
  await expect(viewer.page).toHaveTitle(/app.log/);
  for (const word of ['orders', 'trace', 'status']) await viewer.filter(word);
  await viewer.resize(640, 500);
  await expect.poll(() => viewer.page.evaluate(() => innerWidth)).toBe(640);
  await expect(viewer.tabs.last()).toBeInViewport({ ratio: 0.99 });
  await expect(viewer.button('Remove all filters')).toBeInViewport({ ratio: 1 });
  expect((await viewer.page.getByRole('group', { name: 'Filters' }).boundingBox())!.height).toBeLessThan(45);
});

test('the menu’s check marks follow the settings and the tab in front', async ({ fathom }) => {
  const viewer = await fathom.open('a\n', [fathom.scratch.file('other.log', 'b\n')]);
  const checked = () =>
    viewer.app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()!.items.flatMap(({ submenu }) =>
        submenu!.items.filter((item) => item.checked).map(({ id }) => id),
      ),
    );
  const click = (id: string) =>
    viewer.app.evaluate(({ Menu }, item) => Menu.getApplicationMenu()!.getMenuItemById(item)!.click(), id);
  await expect.poll(checked).toEqual(['timeline', 'timesAsWritten', 'themeSystem']);
  await viewer.press('w');
  await click('themeDark');
  await expect.poll(checked).toEqual(['wrap', 'timeline', 'timesAsWritten', 'themeDark']);
  await click('themeDark');
  await viewer.tabs.first().click();
  await expect.poll(checked).toEqual(['timeline', 'timesAsWritten', 'themeDark']);
});
