import { appendFileSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

const stamp = (seconds) => new Date(Date.UTC(2024, 4, 1, 0, 0, seconds)).toISOString().slice(0, 19).replace('T', ' ');

test('under a filter the thumb, its tip and the digits run over the lines on show', async ({ fathom }) => {
  const isClose = (n) => n > 60_000 && n <= 60_400 && n % 2 === 0;
  const viewer = await fathom.open(numbered(80_000, (n) => `${stamp(n)} INFO ${isClose(n) ? 'close' : 'other'}`));
  await viewer.filter('close');
  await viewer.press('5');
  await expect(viewer.current).toHaveAttribute('data-line', '60202');
  await viewer.press('2');
  await expect(viewer.current).toHaveAttribute('data-line', '60082');

  await viewer.press('Home');
  await expect(viewer.top).toHaveAttribute('data-line', '60002');
  const thumb = (await viewer.page.getByTestId('thumb').boundingBox())!;
  const room = (await viewer.page.getByRole('scrollbar').boundingBox())!.height - thumb.height;
  const lastTop = 60_402 - 2 * (await viewer.rows.count());
  await viewer.page.mouse.move(thumb.x + 5, thumb.y + 5);
  await viewer.page.mouse.down();
  for (const share of [0.25, 0.5, 0.75, 0.95]) {
    await viewer.page.mouse.move(thumb.x + 5, thumb.y + 5 + share * room);
    const top = async () => Number(await viewer.top.getAttribute('data-line'));
    await expect.poll(async () => Math.abs((await top()) - (60_002 + share * (lastTop - 60_002)))).toBeLessThan(6);
    await expect(viewer.page.locator('.thumb-tip')).toContainText(stamp(await top()));
  }
});

test('a filter shows its lines and count as it is typed, and the place outlasts that', async ({ fathom }) => {
  const viewer = await fathom.open(
    numbered(5000, (n) => `${n === 4000 ? 'rare' : 'line'} ${n}`),
    ['--at', '1000'],
  );
  await expect(viewer.target).toHaveText('line 1000');
  await viewer.press('Control+Shift+F');
  await viewer.type('ra');
  await viewer.press('Control+Shift+F');
  await viewer.type('rare');
  await expect(viewer.rows).toHaveText(['rare 4000']);
  await expect(viewer.page.getByRole('group', { name: 'Filters' })).toContainText('1 line');
  await expect(viewer.top.locator('.filter-match')).toHaveCSS('width', '32px');
  await viewer.press('Escape');
  await expect(viewer.target).toHaveText('line 1000');
  await expect(viewer.page.getByRole('group', { name: 'Filters' })).toBeHidden();
  await viewer.filter('rare', 'Shift+Enter');
  await viewer.says('4,999 lines');
  await expect(viewer.target).toHaveText('line 1000');
});

test('a click or Up edits a filter in its place, and Esc leaves it as it was', async ({ fathom }) => {
  const viewer = await fathom.open('cat\ncow\ndog\ncat dog\n');
  const chips = viewer.page.locator('.chip');
  await viewer.filter('dog', 'Shift+Enter');
  await viewer.filter('cat');
  await viewer.button('Edit the filter dog').click();
  await viewer.press('Backspace');
  await expect(viewer.rows).toHaveText(['cat', 'cat dog']);
  await viewer.top.click();
  await viewer.press('Escape');
  await expect(viewer.rows).toHaveText(['cat']);
  await expect(chips).toHaveText(['dog', 'cat']);
  await viewer.button('Edit the filter dog').click();
  await viewer.type('cow');
  await expect(viewer.rows).toHaveText(['cat', 'cat dog']);
  await viewer.press('Enter', 'ArrowUp');
  await expect(viewer.page.getByRole('textbox', { name: 'Filter' })).toHaveValue('cat');
  await viewer.type('o');
  await viewer.press('Enter');
  await expect(chips).toHaveText(['cow', 'o']);
  await expect(viewer.rows).toHaveText(['dog', 'cat dog']);
});

test('the full file keeps the marks of what a filter picks, and an exclusion has none', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(2000, (n) => (n === 3 || n === 1500 ? 'needle' : 'filler')));
  const marks = async () => (await viewer.page.locator('.overview-hits').getAttribute('d'))?.match(/M/g)?.length ?? 0;
  await viewer.filter('needle');
  await viewer.press('t');
  await expect(viewer.viewport.locator('.filter-match')).toHaveCount(1);
  await expect.poll(marks).toBe(2);
  const strip = viewer.page.getByTestId('overview');
  await strip.click({ position: { x: 5, y: (await strip.boundingBox())!.height * 0.75 } });
  await expect(viewer.current).toHaveAttribute('data-line', '1500');
  await viewer.button(/hide it instead/).click();
  await viewer.says('1,998 lines');
  expect(await marks()).toBe(0);
  await viewer.press('t');
  await viewer.says('Showing the full file');
  expect(await marks()).toBe(0);
});

test('context does not bring back what is excluded', async ({ fathom }) => {
  const words = ['a', 'b', 'healthz', 'c', 'healthz', 'boom', 'healthz', 'd', 'e', 'f', 'g'];
  const viewer = await fathom.open(words.map((word, i) => `${stamp(i)} INFO ${word}\n`).join(''));
  const shown = async () => (await viewer.rows.allTextContents()).map((text) => text.slice(25)).join(' ');
  await viewer.filter('healthz', 'Shift+Enter');
  await viewer.page.getByLabel('Context').fill('3');
  await expect.poll(shown).toBe('a b c boom d e f g');
  await viewer.filter('boom');
  await expect.poll(shown).toBe('a b c boom d e f');
});

test('new lines are counted under a filter while the file grows without a pause', async ({ fathom }) => {
  const viewer = await fathom.open(
    numbered(2000, (n) => `${n % 2 ? 'keep' : 'drop'} ${n}`),
    ['--follow'],
  );
  await viewer.filter('keep');
  await viewer.says('1,000 lines');
  await viewer.press('PageUp');
  await expect(viewer.button('Resume following')).toBeVisible();
  const writer = setInterval(() => appendFileSync(viewer.path, 'drop\n'.repeat(500)), 2);
  try {
    appendFileSync(viewer.path, 'keep\ndrop\nkeep\nkeep\n');
    await expect(viewer.button('3 new lines')).toBeVisible();
  } finally {
    clearInterval(writer);
  }
});
