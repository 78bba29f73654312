import { rmSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { ELECTRON, expect, test } from '../support/app';
import { ROOT, numbered } from '../support/files';

/** From now on, reads of one file in the main process fail or hang, until `healReads` is called there. */
async function breakReads(viewer, how: 'fail' | 'stall') {
  await viewer.exposeFileHandles();
  await viewer.app.evaluate(
    (_, { path, how }) => {
      const fs = process.mainModule!.require('node:fs');
      const prototype = globalThis['fileHandles'];
      const { read } = prototype;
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

/** As on NFS: the handles that are open on the file now fail from here on, while new ones work. */
function makeHandlesStale(viewer) {
  return viewer.app.evaluate(async (_, path) => {
    const fs = process.mainModule!.require('node:fs');
    const probe = await fs.promises.open(path);
    const prototype = Object.getPrototypeOf(probe);
    await probe.close();
    const { open } = fs.promises;
    const fresh = new WeakSet();
    fs.promises.open = async (...args) => {
      const handle = await open(...args);
      fresh.add(handle);
      return handle;
    };
    const { read } = prototype;
    prototype.read = async function (...args) {
      const stale = !fresh.has(this) && fs.readlinkSync(`/proc/self/fd/${this.fd}`).startsWith(path);
      if (stale) throw Object.assign(new Error('ESTALE'), { code: 'ESTALE' });
      return read.apply(this, args);
    };
  }, viewer.path);
}

test('a handle that goes stale is opened again by name, at the same place if the text is the same', async ({
  fathom,
}) => {
  const viewer = await fathom.open(numbered(100_000));
  await expect(viewer.status).toContainText('100,000 lines');
  await makeHandlesStale(viewer);
  await viewer.goTo('70000');
  await expect(viewer.target).toHaveText('line 70000');
  await viewer.says('The network share lost app.log; it was opened again.');

  await makeHandlesStale(viewer);
  rmSync(viewer.path);
  writeFileSync(viewer.path, 'rotated elsewhere\n');
  await viewer.press('Home');
  await expect(viewer.rows).toHaveText(['rotated elsewhere']);
});

test('no key is dropped while rows load', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(200_000));
  await expect(viewer.status).toContainText('200,000 lines');
  await viewer.exposeFileHandles();
  await viewer.app.evaluate(() => {
    const prototype = globalThis['fileHandles'];
    const { read } = prototype;
    prototype.read = async function (...args) {
      await new Promise((done) => setTimeout(done, 15));
      return read.apply(this, args);
    };
  });
  const times = (count, key) => Array(count).fill(key);
  await viewer.goTo('100000');
  await viewer.press(...times(40, 'PageDown'), ...times(40, 'PageUp'), ...times(3, 'ArrowDown'));
  await expect(viewer.target).toHaveText('line 100003');
  await viewer.goTo('50000');
  await viewer.press(...times(150, 'j'), ...times(7, 'k'));
  await expect(viewer.current).toHaveText('line 50143');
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
  await expect(viewer.target).toHaveText('line 100');
  await viewer.goTo('600');
  await expect(viewer.target).toHaveText('line 600');
  await viewer.page.reload();
  await expect(viewer.target).toHaveText('line 600');

  await viewer.app.evaluate(async ({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    const loaded = new Promise((done) => contents.once('did-finish-load', done));
    process.kill(contents.getOSProcessId(), 'SIGKILL');
    await loaded;
  });
  const topText = () =>
    viewer.app.evaluate(({ webContents }) =>
      webContents
        .getAllWebContents()[0]
        .executeJavaScript('document.querySelectorAll("[data-offset]")[3]?.textContent'),
    );
  await expect.poll(topText).toBe('line 600');
  expect(fathom.takeErrorLog()).toContain('killed, exit code 9');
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

test('the window opens a compressed file although its home folder cannot be made', async ({ fathom }) => {
  fathom.env.FATHOM_HOME = '/proc/nope';
  const viewer = await fathom.open(gzipSync(numbered(100)), [], 'app.log.gz');
  await expect(viewer.top).toHaveText('line 1');
  await viewer.says('Cannot save');
});
