import { expect, test } from '../support/app';

const MARKUP = '<img src=x onerror="document.title=1">';

test('a line and a file name that look like HTML stay text', async ({ fathom }) => {
  const viewer = await fathom.open(`${MARKUP}\n`, [], MARKUP);
  await expect(viewer.top).toHaveText(MARKUP);
  await expect(viewer.tabs).toHaveText(MARKUP);
  await viewer.press('d');
  await expect(viewer.page.locator('.details-text')).toHaveText(MARKUP);
  await expect(viewer.page.locator('img')).toHaveCount(0);
});

test('the page is sandboxed and isolated, and can neither leave nor run foreign script', async ({ fathom }) => {
  const { app, page, path } = await fathom.open('text\n');
  const preferences = await app.evaluate(({ webContents }) =>
    (webContents.getAllWebContents()[0] as never as { getLastWebPreferences }).getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
  });

  const outcome = await page.evaluate(async (file) => {
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    const read = (url) =>
      fetch(url).then(
        ({ ok }) => ok,
        () => false,
      );
    const facts = {
      node: ['require', 'process'].some((name) => name in window),
      ran: 'ran' in window,
      opened: window.open(location.href) !== null,
      read:
        (await read(`file://${file}`)) ||
        (await read('fathom://app/../main.cjs')) ||
        (await read('fathom://app/%2e%2e%2fmain.cjs')),
    };
    location.href = `file://${file}`;
    return facts;
  }, path);
  expect(outcome).toEqual({ node: false, ran: false, opened: false, read: false });
  expect(
    await app.evaluate(({ webContents }) => webContents.getAllWebContents().map((contents) => contents.getURL())),
  ).toEqual(['fathom://app/']);
  expect(fathom.errors.splice(0).join('\n')).toContain('Content Security Policy');
});

test('the page cannot go to another address, even one of its own scheme', async ({ fathom }) => {
  const { app, page } = await fathom.open('text\n');
  await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    webContents.once('will-navigate', (event) => (globalThis['refused'] = event.defaultPrevented));
  });
  await page.evaluate(() => void (location.href = 'fathom://app/index.html'));
  await expect.poll(() => app.evaluate(() => globalThis['refused'])).toBe(true);
});

test('the page cannot name a file that the user did not open', async ({ fathom }) => {
  const viewer = await fathom.open('text\n');
  const answers = await viewer.page.evaluate(
    async (path) => {
      const bridge = window.fathom!;
      const ask = (id, method, params) =>
        new Promise((done) => {
          bridge.onMessage((message) => message.id === id && done('failure' in message && message.failure.code));
          bridge.send({ id, method, params });
        });
      try {
        bridge.openDropped([{ path }]);
      } catch {
        // A look-alike is refused by an exception, which is as good as being passed over.
      }
      bridge.openDropped([new File([], path)]);
      return [
        await ask(1e6, 'openRecent', { path }),
        await ask(1e6 + 1, 'openPath', { path }),
        await ask(1e6 + 2, 'rows', { tab: path }),
      ];
    },
    fathom.scratch.file('secret.txt', 'secret\n'),
  );
  expect(answers).toEqual(['permission', 'invalid', 'invalid']);
  await expect(viewer.tabs).toHaveCount(1);
});

test('a copied location or path has the controls of a name spelt out', async ({ fathom }) => {
  const viewer = await fathom.open('text\n', [], 'a\x1b[201~\rid\r.log');
  const quoted = String.raw`$'${fathom.scratch.folder}/a\033[201~\015id\015.log'`;
  await viewer.command('Copy location');
  await expect.poll(() => viewer.clipboard()).toBe(`fathom ${quoted} --at 1`);
  await viewer.command('Copy path');
  await expect.poll(() => viewer.clipboard()).toBe(quoted);
});
