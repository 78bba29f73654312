import { appendFileSync, chmodSync, mkdirSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

const GiB = 2 ** 30;

test('a file over 4 GiB: its middle, its end, a line number, a byte past 2^32, and an append', async ({ fathom }) => {
  const part = (name) => `\n${numbered(200, (n) => `${name} ${n}`)}`;
  const size = 5 * GiB;
  const path = fathom.scratch.sparse('big.log', size, [
    [0, numbered(200, (n) => `head ${n}`)],
    [size / 2 - 1, part('middle')],
    [2 ** 32 + 4, part('marker')],
    [size - part('tail').length, part('tail')],
  ]);
  const viewer = await fathom.launch([path]);
  await expect(viewer.top).toHaveText('head 1');

  await viewer.goTo('50%');
  await expect(viewer.current).toHaveText('middle 1');
  await expect(viewer.current).toHaveAttribute('data-offset', String(size / 2));
  await expect(viewer.current).toHaveAttribute('data-line', '202');

  await viewer.press('End');
  await expect(viewer.bottom).toHaveText('tail 200');
  await viewer.goTo('450');
  await expect(viewer.current).toHaveText('marker 48');

  for (const position of [`@${2 ** 32 + 5}`, '80.0000002%']) {
    await viewer.press('Home');
    await expect(viewer.top).toHaveText('head 1');
    await viewer.goTo(position);
    await expect(viewer.current).toHaveText('marker 1');
  }
  await viewer.goTo('400');
  await expect(viewer.rows.nth(5)).toHaveText('1.5 GB of NUL');
  await expect(viewer.rows.nth(6)).toHaveAttribute('data-offset', /^42949673/);

  await viewer.press('f');
  appendFileSync(path, 'appended\n');
  await expect(viewer.bottom).toHaveText('appended');
  await expect(viewer.bottom).toHaveAttribute('data-line', '804');
  await expect(viewer.status).toContainText('804 lines');
});

test('after End in five million lines the last is whole, and one step up moves one row', async ({ fathom }) => {
  const viewer = await fathom.open(`${'x\n'.repeat(4_999_999)}last\n`);
  await viewer.press('End');
  await expect(viewer.bottom).toHaveAttribute('data-line', '5000000');
  const [row, area] = [(await viewer.bottom.boundingBox())!, (await viewer.viewport.boundingBox())!];
  expect(row.y + row.height).toBe(area.y + area.height);
  await viewer.press('ArrowUp');
  await expect(viewer.bottom).toHaveAttribute('data-line', '4999999');
  expect(await viewer.bottom.boundingBox()).toEqual(row);
});

test('keys and the wheel scroll without drift, and the wheel by pixels', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100_000, (n) => `line ${n} ${'.'.repeat(400)}`));
  await viewer.goTo('50,000');
  await expect(viewer.target).toHaveAttribute('data-line', '50000');
  const start = (await viewer.target.boundingBox())!;

  await viewer.press(...Array(40).fill('PageDown'), 'ArrowDown', ...Array(40).fill('PageUp'));
  await expect(viewer.target).toHaveAttribute('data-line', '50001');
  await viewer.press('ArrowUp');

  await viewer.page.mouse.move(400, 300);
  await viewer.page.mouse.wheel(0, 7);
  await expect.poll(async () => (await viewer.target.boundingBox())!.y).toBe(start.y - 7);
  await viewer.page.mouse.wheel(0, start.height * 3000 - 7);
  await expect(viewer.target).toHaveAttribute('data-line', '53000');

  const left = async () => (await viewer.target.locator('.line').boundingBox())!.x;
  const before = await left();
  await viewer.page.mouse.wheel(120, 0);
  await expect.poll(left).toBe(before - 120);
  await viewer.press('ArrowLeft', 'ArrowLeft');
  await expect.poll(left).toBe(before);
});

test('the scrollbar maps to bytes, by click and by drag', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100_000, (n) => String(n).padStart(9)));
  const track = (await viewer.page.getByRole('scrollbar', { name: 'Place in the file' }).boundingBox())!;
  const middle = [track.x + 7, track.y + track.height / 2] as const;
  await viewer.page.mouse.click(...middle);
  await expect(viewer.top).toHaveAttribute('data-line', /^(49[89]|50[01])\d\d$/);
  await viewer.drag(middle, [middle[0], track.y + track.height + 10]);
  await expect(viewer.bottom).toHaveAttribute('data-line', '100000');
  await viewer.drag([middle[0], track.y + track.height - 10], [middle[0], 0]);
  await expect(viewer.top).toHaveAttribute('data-line', '1');
});

test(
  'digits and the go-to box jump, the newest wins, and Alt+arrows retrace',
  { tag: '@smoke' },
  async ({ fathom }) => {
    const viewer = await fathom.open(numbered(1000, (n) => String(n).padStart(9)));
    await viewer.press('9', '2', '5');
    await expect(viewer.target).toHaveAttribute('data-offset', '5000');
    await expect(viewer.status).toContainText('Line 501 · 50% · byte 5,000');
    await viewer.goTo('-100');
    await expect(viewer.target).toHaveAttribute('data-line', '901');
    await viewer.goTo('@0x1000');
    await expect(viewer.target).toHaveAttribute('data-line', '410');
    await viewer.press('Alt+ArrowLeft', 'Alt+ArrowLeft');
    await expect(viewer.target).toHaveAttribute('data-line', '501');
    await viewer.press('Alt+ArrowRight');
    await expect(viewer.target).toHaveAttribute('data-line', '901');

    for (const [position, problem] of [
      ['abc%', 'is not a percentage'],
      ['101%', 'is not between 0% and 100%'],
      ['10:03', 'timestamps'],
    ]) {
      await viewer.goTo(position);
      await expect(viewer.page.getByRole('alert')).toContainText(problem);
      await viewer.press('Escape');
    }
    await expect(viewer.viewport).toBeFocused();
  },
);

test('text comes before the index, with estimates that turn exact without moving it', async ({ fathom }) => {
  const size = 40 * GiB;
  const lines = `\n${numbered(100)}`;
  const viewer = await fathom.launch([
    fathom.scratch.sparse('big.log', size, [
      [0, lines],
      [size * 0.5 - 1, lines],
    ]),
    '--at',
    '50%',
  ]);
  // A real click would first wait for the button to stand still, while the index runs on.
  await viewer.button(/^Indexing/).dispatchEvent('click');
  await expect(viewer.current).toHaveText('line 1');
  await expect(viewer.current).not.toHaveAttribute('data-line');
  await expect(viewer.current.locator('.gutter')).toHaveAttribute('data-label', /^≈/);
  const before = await viewer.current.locator('.line').boundingBox();

  await viewer.viewport.focus();
  await viewer.goTo('900');
  await viewer.says('Going to line 900…');
  await viewer.button('Cancel').click();
  await expect(viewer.page.getByText('Going to line')).toBeHidden();
  await expect(viewer.current).toHaveText('line 1');

  await viewer.button(/^Index paused/).click();
  await expect(viewer.current).toHaveAttribute('data-line', '103', { timeout: 80_000 });
  expect(await viewer.current.locator('.line').boundingBox()).toEqual(before);
});

test('an empty file, a missing one and an empty folder each get a sentence', async ({ fathom }) => {
  const { scratch } = fathom;
  mkdirSync(scratch.path('folder'));
  const viewer = await fathom.launch([scratch.file('bom.log', '\ufeff'), 'missing.log', 'folder']);
  await viewer.says('0 files');
  await viewer.tabs.nth(0).click();
  await viewer.says('This file is empty.');
  await viewer.tabs.nth(1).click();
  await viewer.says('Cannot open missing.log: no such file or folder.');
  chmodSync(scratch.file('missing.log', 'here now\n'), 0o400);
  await viewer.button('Try again').click();
  await expect(viewer.top).toHaveText('here now');
});

test('the empty state opens a sample, the file dialog and a drop open files', async ({ fathom }) => {
  const viewer = await fathom.launch();
  await viewer.button('Try a sample log').click();
  await expect(viewer.top).toContainText('2026-05-01T09:00');

  const picked = fathom.scratch.file('picked.log', 'picked\n');
  await viewer.app.evaluate(({ dialog }, path) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
  }, picked);
  await viewer.press('Control+o');
  await expect(viewer.top).toHaveText('picked');

  const devtools = await viewer.page.context().newCDPSession(viewer.page);
  const data = { items: [], files: [fathom.scratch.file('dropped.log', 'dropped\n')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await devtools.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  await expect(viewer.top).toHaveText('dropped');
  await expect(viewer.tabs).toHaveText(['sample.log', 'picked.log', 'dropped.log']);
});

test('zoom and theme apply at once and keep the place', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(1000), ['--at', '500']);
  await expect(viewer.target).toHaveText('line 500');
  await viewer.press('Control+=');
  await expect(viewer.viewport).toHaveCSS('font-size', '15px');
  await expect(viewer.target).toHaveText('line 500');
  await viewer.command('Theme: dark');
  await expect(viewer.page.locator('body')).toHaveCSS('background-color', 'rgb(20, 23, 28)');
  await viewer.command('Theme: light');
  await expect(viewer.page.locator('body')).toHaveCSS('background-color', 'rgb(255, 255, 255)');
});

test('the sideways scrollbar lies under the last row', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100, (n) => `${n} ${'.'.repeat(400)}`));
  await viewer.press('End');
  await expect(viewer.bottom).toHaveAttribute('data-line', '100');
  const row = (await viewer.bottom.boundingBox())!;
  const bar = (await viewer.page.getByRole('scrollbar', { name: 'Sideways' }).boundingBox())!;
  expect(bar.y).toBeGreaterThanOrEqual(row.y + row.height);
});
