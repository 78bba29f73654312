import { writeFileSync } from 'node:fs';
import { ELECTRON, expect, test } from '../support/app';
import { ROOT, numbered } from '../support/files';

/** From now on, reads of one file in the main process fail or hang, until `healReads` is called there. */
function breakReads(viewer, how: 'fail' | 'stall') {
  return viewer.app.evaluate(
    async (_, { path, how }) => {
      const fs = process.mainModule!.require('node:fs');
      const handle = await fs.promises.open(path);
      const prototype = Object.getPrototypeOf(handle);
      const { read } = prototype;
      await handle.close();
      const healed = new Promise((heal) =>
        Object.assign(globalThis, { healReads: () => heal((prototype.read = read)) }),
      );
      prototype.read = async function (...args) {
        const affected = fs.readlinkSync(`/proc/self/fd/${this.fd}`) === path;
        if (affected && how === 'fail') throw Object.assign(new Error('EIO'), { code: 'EIO' });
        if (affected) await healed;
        return read.apply(this, args);
      };
    },
    { path: viewer.path, how },
  );
}

test('a read that fails is reported, and can be tried again', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100_000));
  // Once the index is done, nothing but the button reads again.
  await expect(viewer.status).toContainText('100,000 lines');
  await breakReads(viewer, 'fail');
  await viewer.press('End');
  await viewer.says('input/output error');
  await viewer.app.evaluate('healReads()');
  await viewer.button('Try again').click();
  await expect(viewer.bottom).toHaveText('line 100000');
  await expect(viewer.button('Try again')).toBeHidden();
});

test('a read that stalls leaves the other tabs live', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100_000), [fathom.scratch.file('other.log', numbered(1000))]);
  await breakReads(viewer, 'stall');
  await viewer.press('End');
  await viewer.says('Reading…');
  await viewer.tabs.first().click();
  await expect(viewer.status).toContainText('1,000 lines');
  await viewer.find('line 777');
  await expect(viewer.current).toHaveText('line 777');
  await viewer.tabs.last().click();
  await viewer.app.evaluate('healReads()');
  await expect(viewer.bottom).toHaveText('line 100000');
});

test('the place survives a reload of the page and a crash of the renderer', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(1000), ['--at', '100']);
  await expect(viewer.top).toHaveText('line 100');
  await viewer.goTo('600');
  await expect(viewer.top).toHaveText('line 600');
  await viewer.page.reload();
  await expect(viewer.top).toHaveText('line 600');

  await viewer.app.evaluate(async ({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    const loaded = new Promise((done) => contents.once('did-finish-load', done));
    process.kill(contents.getOSProcessId(), 'SIGKILL');
    await loaded;
  });
  const topText = () =>
    viewer.app.evaluate(({ webContents }) =>
      webContents.getAllWebContents()[0].executeJavaScript('document.querySelector("[data-offset]")?.textContent'),
    );
  await expect.poll(topText).toBe('line 600');
});

test('a truncation during the index and a search ends in the new text', async ({ fathom }) => {
  const path = fathom.scratch.sparse('big.log', 60 * 2 ** 30, [[0, numbered(100)]]);
  const viewer = await (await fathom.launch([path])).ready();
  await viewer.find('needle');
  await expect(viewer.status).toContainText('Indexing');
  writeFileSync(path, 'one\nneedle\n');
  await expect(viewer.rows).toHaveText(['one', 'needle']);
  await expect(viewer.status).toContainText('2 lines');
  await expect(viewer.findBar).toContainText(/1 matching line|1 of 1/);
});

test('the app ends cleanly in the middle of a scan', async ({ fathom }) => {
  const path = fathom.scratch.sparse('big.log', 60 * 2 ** 30, [[0, numbered(100)]]);
  const child = fathom.spawn(ELECTRON, ['--no-sandbox', '--remote-debugging-port=0', ROOT, path], { stdio: 'ignore' });
  const viewer = await fathom.attach();
  await expect(viewer.status).toContainText('Indexing');
  await viewer.page.close();
  await expect.poll(() => child.exitCode).toBe(0);
});

test('a settings folder that cannot be written gets a message, and the viewer goes on', async ({ fathom }) => {
  fathom.env.FATHOM_HOME = `${fathom.scratch.file('not-a-folder', '')}/home`;
  const viewer = await fathom.open(numbered(100));
  await viewer.press('b');
  await viewer.says(/Cannot save .* Changes are kept until Fathom closes/);
  await expect(viewer.top).toHaveClass(/bookmarked/);
});
