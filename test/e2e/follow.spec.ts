import { spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/app';
import { numbered, overwrite } from '../support/files';

test('following sticks to the end, pauses on scrolling up, and offers the new lines', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(500), ['--follow']);
  await expect(viewer.status).toContainText('500 lines');
  appendFileSync(viewer.path, Buffer.from('caf\xc3', 'latin1'));
  await expect(viewer.bottom).toContainText('caf');
  appendFileSync(viewer.path, Buffer.from('\xa9\n', 'latin1'));
  await expect(viewer.bottom).toHaveText('café');
  await expect(viewer.status).toContainText('lines/s');

  await viewer.press('PageUp');
  const top = await viewer.top.textContent();
  appendFileSync(
    viewer.path,
    numbered(1200, (n) => `new ${n}`),
  );
  await expect(viewer.button('1,200 new lines')).toBeVisible();
  await expect(viewer.top).toHaveText(top!);
  await viewer.button('1,200 new lines').click();
  await expect(viewer.bottom).toHaveText('new 1200');
  appendFileSync(viewer.path, 'still following\n');
  await expect(viewer.bottom).toHaveText('still following');
});

test(
  'following goes on through rotations, with the old lines above a divider and under the same filter',
  { tag: '@smoke' },
  async ({ fathom }) => {
    const viewer = await fathom.open(numbered(500), ['--follow']);
    await viewer.filter('line 49');
    renameSync(viewer.path, `${viewer.path}.1`);
    appendFileSync(`${viewer.path}.1`, 'line 49, last words');
    writeFileSync(viewer.path, 'fresh\nfresh line 49\n');
    await expect(viewer.bottom).toHaveText('fresh line 49');
    await viewer.says('app.log was replaced by a new file');
    expect((await viewer.rows.allTextContents()).slice(-3)).toEqual([
      'line 499',
      'line 49, last words',
      'fresh line 49',
    ]);
    await expect(viewer.bottom.locator('.part-name')).toHaveAttribute('data-label', 'app.log');
    await expect(viewer.bottom).toHaveAttribute('data-line', '503');

    renameSync(`${viewer.path}.1`, `${viewer.path}.2`);
    renameSync(viewer.path, `${viewer.path}.1`);
    writeFileSync(viewer.path, 'third line 49\n');
    await expect(viewer.bottom).toHaveText('third line 49');
    await expect(viewer.rows).toHaveCount(14);
    await expect(viewer.rows.nth(12).locator('.part-name')).toHaveAttribute('data-label', 'app.log.1');
    await expect(viewer.tabs).toHaveText(['app.log']);
  },
);

test('without following, a rotation is only offered, and going on keeps the place', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(500), ['--at', '100']);
  await expect(viewer.target).toHaveText('line 100');
  renameSync(viewer.path, `${viewer.path}.1`);
  writeFileSync(viewer.path, 'fresh\n');
  await viewer.says('app.log was replaced by a new file.');
  await viewer.goTo('300');
  await expect(viewer.target).toHaveText('line 300');
  await viewer.button('Go on in the new file').click();
  await expect(viewer.status).toContainText('501 lines');
  await expect(viewer.target).toHaveText('line 300');

  rmSync(`${viewer.path}.1`);
  await viewer.says(/app.log.1 has been deleted.*takes disk space/);
  await viewer.button('Let it go').click();
  await expect(viewer.rows).toHaveText(['fresh']);
});

test('a deleted file is let go at a click, or by itself in the background, and shows when it is back', async ({
  fathom,
}) => {
  const behind = fathom.scratch.file('behind.log', 'behind\n');
  const viewer = await fathom.open(numbered(500), [behind]);
  const holds = (path) =>
    spawnSync('ls', ['-l', `/proc/${viewer.app.process().pid}/fd`], { encoding: 'utf8' }).stdout.includes(path);
  await expect.poll(() => holds(behind)).toBe(true);
  for (const path of [viewer.path, behind]) rmSync(path);
  await viewer.says(/app.log was moved or deleted.*takes disk space/);
  await expect.poll(() => holds(behind)).toBe(false);
  await viewer.press('End');
  await expect(viewer.bottom).toHaveText('line 500');
  await viewer.button('Let it go').click();
  await viewer.says('app.log is gone and has been let go');
  await expect.poll(() => holds(viewer.path)).toBe(false);
  await viewer.says('The file is gone.');
  writeFileSync(viewer.path, 'again\n');
  await expect(viewer.rows).toHaveText(['again']);
  await viewer.tabs.first().click();
  await viewer.says('behind.log is gone and has been let go');
});

test('a truncation leaves no stale text, numbers or hits, and an edit in place shows', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(500), ['--at', '400']);
  await viewer.find('line');
  await expect(viewer.findBar).toContainText('400 of 500');
  writeFileSync(viewer.path, 'order pending\n');
  await viewer.says(/app.log was (truncated|rewritten)/);
  await expect(viewer.rows).toHaveText(['order pending']);
  await expect(viewer.top).toHaveAttribute('data-line', '1');
  await expect(viewer.findBar).toContainText('No matches');
  overwrite(viewer.path, 6, 'shipped');
  await expect(viewer.rows).toHaveText(['order shipped']);
});

test('a preallocated file shows what is written into its zeros', async ({ fathom }) => {
  const path = fathom.scratch.sparse('app.log', 2 ** 30, [[0, 'a\n']]);
  const viewer = await fathom.launch([path, '--follow']);
  await expect(viewer.rows).toHaveText(['a', '1.0 GB of NUL']);
  overwrite(path, 2, 'b\n');
  await expect(viewer.rows).toHaveText(['a', 'b', '1.0 GB of NUL']);
});

test('a file that is not there yet is waited for, and the wait can be cancelled', async ({ fathom }) => {
  const viewer = await fathom.launch(['later.log', '--follow']);
  await viewer.says('later.log is not there yet, waiting for it.');
  await viewer.button('Cancel').click();
  await viewer.says('Stopped waiting for later.log.');
  await viewer.button('Try again').click();
  fathom.scratch.file('later.log', 'arrived\n');
  await expect(viewer.rows).toHaveText(['arrived']);
});

test('a pipe into the running window is followed', async ({ fathom }) => {
  fathom.ownProcess = true;
  const viewer = await fathom.open('text\n');
  const { stdin } = fathom.run(['-']);
  stdin!.write(numbered(300));
  await expect(viewer.bottom).toHaveText('line 300');
  await expect(viewer.tabs.last()).toHaveText('standard input');
  await expect(viewer.status).toContainText('Reading the pipe');
  stdin!.end('done\n');
  await expect(viewer.bottom).toHaveText('done');
  await expect(viewer.status).not.toContainText('Reading the pipe');
});

test(
  'a gzip that is cut off shows what it has, can be searched, and says so',
  { tag: '@smoke' },
  async ({ fathom }) => {
    const viewer = await fathom.open(gzipSync(numbered(200_000)).subarray(0, 300_000), [], 'app.log.gz');
    await expect(viewer.top).toHaveText('line 1');
    await viewer.says(/cut off/);
    await viewer.find('line 99999');
    await expect(viewer.current).toHaveText('line 99999');
  },
);

test('clearing the view hides what is there and leaves the file alone', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(500));
  await viewer.press('Control+l');
  await expect(viewer.rows).toHaveCount(0);
  appendFileSync(viewer.path, 'after\n');
  await expect(viewer.rows).toHaveText(['after']);
  await expect(viewer.top).toHaveAttribute('data-line', '501');
  await viewer.button('Show them').click();
  await expect(viewer.rows.nth(-2)).toHaveText('line 500');
  expect(readFileSync(viewer.path, 'utf8')).toBe(`${numbered(500)}after\n`);
});

test('a selection holds the text still, and a mere click does not end following', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(500), ['--follow']);
  await expect(viewer.status).toContainText('500 lines');
  const { mouse } = viewer.page;
  await mouse.move(...(await viewer.point(5, 0)));
  const pressed = await viewer.rows.nth(5).textContent();
  await mouse.down();
  appendFileSync(
    viewer.path,
    numbered(100, (n) => `new ${n}`),
  );
  await expect(viewer.button('100 new lines')).toBeVisible();
  await mouse.move(...(await viewer.point(5, 20)));
  await mouse.up();
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe(pressed);
  await expect(viewer.bottom).toHaveText(/^(line 500|new 1)$/);

  await viewer.press('End');
  await expect(viewer.bottom).toHaveText('new 100');
  await mouse.click(...(await viewer.point(9, 2)));
  appendFileSync(
    viewer.path,
    numbered(100, (n) => `later ${n}`),
  );
  await expect(viewer.bottom).toHaveText('later 100');
});

test('End while a gzip unpacks arrives at its end', async ({ fathom }) => {
  const member = gzipSync(numbered(1_000_000));
  const path = fathom.scratch.file('app.log.gz', Buffer.concat([...Array(40).fill(member), gzipSync('last\n')]));
  const viewer = await (await fathom.launch([path])).ready();
  await viewer.press('End');
  await expect(viewer.status).toContainText('Unpacking');
  await expect(viewer.bottom).toHaveText('last', { timeout: 45_000 });
});

test('a rule that alerts marks its tab, and notifies once while the window is in the background', async ({
  fathom,
}) => {
  const watched = fathom.scratch.file('watched.log', 'old PANIC\n');
  const viewer = await fathom.open('PANIC\n', [watched]);
  await viewer.app.evaluate(({ Notification }) => {
    Object.assign(globalThis, { shown: [] });
    Notification.isSupported = () => true;
    Notification.prototype.show = function () {
      globalThis['shown'].push(this);
    };
  });
  const shown = () => viewer.app.evaluate(() => globalThis['shown'].map(({ title, body }) => `${title}: ${body}`));
  // Playwright makes every page believe that it has the focus.
  const setFocus = (focused: boolean) =>
    viewer.page.evaluate((has) => {
      document.hasFocus = () => has;
      dispatchEvent(new Event(has ? 'focus' : 'blur'));
    }, focused);
  const mark = viewer.tabs.first().getByRole('img');
  await viewer.press('Shift+H');
  await viewer.button('Add a rule').click();
  await viewer.page.getByLabel('Text to highlight').fill('panic');
  await viewer.page.getByLabel('Alert').check();
  await viewer.press('Escape');
  await expect(viewer.viewport.locator('.colored')).toHaveCount(1);

  appendFileSync(watched, 'calm\nPANIC while in another tab\n');
  await expect(mark).toHaveAccessibleName('1 new alert');
  await setFocus(false);
  appendFileSync(watched, 'PANIC <b>now</b>\n');
  await expect.poll(shown).toEqual(['1 alert in watched.log: PANIC ‹b›now‹/b›']);
  appendFileSync(watched, 'PANIC again\n');
  await expect(mark).toHaveAccessibleName('3 new alerts');
  expect(await shown()).toHaveLength(1);

  await viewer.app.evaluate(() => globalThis['shown'][0].emit('failed', {}, 'the app is not signed'));
  await viewer.says(/notification.*the app is not signed/);

  await viewer.app.evaluate(() => globalThis['shown'][0].emit('click'));
  await expect(viewer.top).toHaveText('old PANIC');
  await expect(mark).toBeVisible();
  await setFocus(true);
  await expect(mark).toBeHidden();
  await viewer.button('Show the last').click();
  await expect(viewer.current).toHaveText('PANIC again');
});
