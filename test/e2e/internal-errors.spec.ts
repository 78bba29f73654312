import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { expect, test } from '../support/app';
import { accessibilityFaults } from '../support/axe';
import { numbered } from '../support/files';

const LOG = numbered(5000, (n) => `${new Date(n * 1000).toISOString()} INFO password ${n} {"a":1}`);

/** From now on, the page's function of this name throws where it maps an array. Its error quotes the file. */
function breakFunction({ page }, name: string) {
  return page.evaluate((name) => {
    const { map } = Array.prototype;
    Array.prototype.map = function (...args) {
      const caller = new Error().stack!.split('\n')[2] ?? '';
      if (new RegExp(`\\b${name}\\b`).test(caller)) throw new TypeError('Cannot draw password 1');
      return map.apply(this, args);
    };
  }, name);
}

/** The log, once it has an entry. The test has then accounted for the error. */
async function loggedBy(fathom) {
  let log = '';
  await expect.poll(() => (log += fathom.takeErrorLog())).not.toBe('');
  fathom.errors = fathom.errors.filter((error) => !error.includes('Cannot draw'));
  return log;
}

test('a panel that throws while it is drawn closes, the text stays, and the details can be copied', async ({
  fathom,
}) => {
  const viewer = await fathom.open(LOG, [], 'secret-name.log');
  await breakFunction(viewer, 'EntryFields');
  await viewer.press('d');
  await viewer.says('stopped working. Internal error: Cannot draw password 1');
  await viewer.goTo('3000');
  await expect(viewer.target).toContainText('password 3000');
  expect(await accessibilityFaults(viewer.page)).toEqual([]);

  await viewer.button('Copy details').click();
  await expect
    .poll(() => viewer.clipboard())
    .toMatch(/Cannot draw[^]*Electron \d+[^]*at EntryFields \(late-\S+\.js:\d+:\d+\)/);
  await expect.poll(() => statSync(join(fathom.scratch.home, 'cache/errors.log')).mode & 0o777).toBe(0o600);
  const log = await loggedBy(fathom);
  expect(log).toMatch(new RegExp(`Fathom ${version}, Electron \\d+[^]*TypeError[^]*at EntryFields`));
  expect(log).not.toMatch(/password|secret-name|fathom-test/);
});

for (const [part, name] of [
  ['The timeline', 'ofTallest'],
  ['Highlights', 'lights'],
  ['The styling of rows', 'RowList'],
]) {
  test(`when "${part}" throws it is left out and named, until the window is reloaded`, async ({ fathom }) => {
    const viewer = await fathom.open(LOG);
    await expect(viewer.status).toContainText('5,000 lines');
    await breakFunction(viewer, name);
    await viewer.filter('password 3');
    await viewer.says(`${part} stopped working`);
    await viewer.press('End');
    await expect(viewer.viewport).toContainText('password 3999');
    expect(await loggedBy(fathom)).toContain(part);

    await viewer.button(/^Not working/).click();
    await expect(viewer.page.getByText(/stopped working|Not working/)).toHaveCount(0);
    await expect(viewer.viewport).toContainText('password 3990');
  });
}

for (const [how, take] of [
  ['copied', (viewer) => viewer.press('Control+a', 'Control+c')],
  ['exported', (viewer) => viewer.press('Control+s').then(() => viewer.button('Export…').click())],
] as const) {
  test(`once the filters have failed, the lines that they hid are not ${how}`, async ({ fathom }) => {
    const viewer = await fathom.open(numbered(100));
    const target = fathom.scratch.path('out.log');
    const taken = async () => (existsSync(target) ? readFileSync(target, 'utf8') : viewer.clipboard());
    await viewer.saveAs(target);
    await viewer.clearClipboard();
    await viewer.filter('line 100');
    await expect(viewer.top).toHaveText('line 100');
    await viewer.page.evaluate(() => {
      const { filter } = Array.prototype;
      Array.prototype.filter = function (...args) {
        if (/\bfilteredView\b/.test(new Error().stack!)) throw new TypeError('Cannot draw');
        return filter.apply(this, args);
      };
    });
    await viewer.press('w');
    await viewer.says('Filters stopped working. Internal error');
    await take(viewer);
    await viewer.says('nothing can be copied or exported');
    expect(await taken()).toBe('');
    expect(await loggedBy(fathom)).toContain('Filters');

    await viewer.button(/^Not working/).click();
    await expect(viewer.page.getByText(/stopped working|Not working/)).toHaveCount(0);
    await expect(viewer.top).toHaveText('line 100');
    await take(viewer);
    await expect.poll(taken).toBe('line 100\n');
  });
}

test('an internal error of the engine keeps its stack and its cause', { tag: '@smoke' }, async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100_000));
  await expect(viewer.status).toContainText('100,000 lines');
  await viewer.exposeFileHandles();
  await viewer.app.evaluate(() => {
    const prototype = globalThis['fileHandles'];
    const { read } = prototype;
    Object.assign(globalThis, { healReads: () => (prototype.read = read) });
    prototype.read = async function brokenRead() {
      throw new TypeError('Bad password', { cause: new RangeError('password') });
    };
  });
  await viewer.press('End');
  await viewer.button('Copy details').click();
  const trace = /TypeError\n[^]*main\.cjs:\d+:\d+[^]*Caused by RangeError/;
  await expect.poll(() => viewer.clipboard()).toMatch(trace);
  await viewer.app.evaluate('healReads()');
  await viewer.button('Try again').click();
  await expect(viewer.bottom).toHaveText('line 100000');
  const log = await loggedBy(fathom);
  expect(log).toMatch(trace);
  expect(log).not.toContain('password');
});

test('an error that nothing catches in the main process is a message, and the window goes on', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(1000));
  await viewer.app.evaluate(() => void setTimeout(() => JSON.parse('password')));
  await viewer.says('Internal error: ');
  await viewer.goTo('500');
  await expect(viewer.target).toHaveText('line 500');
  expect(await loggedBy(fathom)).toContain('SyntaxError');
});

test('Help has About, with the versions and the place of the log', async ({ fathom }) => {
  const viewer = await fathom.open('text\n');
  await expect
    .poll(() => viewer.app.evaluate(({ Menu }) => !!Menu.getApplicationMenu()!.getMenuItemById('about')))
    .toBe(true);
  const electron = await viewer.app.evaluate(({ Menu }) => {
    const help = Menu.getApplicationMenu()!.items.find(({ label }) => label.includes('Help'))!;
    help.submenu!.items.find(({ label }) => label === 'About Fathom')!.click();
    return process.versions.electron;
  });
  const dialog = viewer.page.getByRole('dialog', { name: 'About Fathom' });
  await expect(dialog).toContainText(join(fathom.scratch.home, 'cache/errors.log'));
  expect(await accessibilityFaults(viewer.page)).toEqual([]);
  await viewer.button('Copy details').click();
  await expect.poll(() => viewer.clipboard()).toContain(`Fathom ${version}\nElectron ${electron}\n`);
});
