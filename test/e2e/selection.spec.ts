import { appendFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

async function copied(viewer, key = 'Control+c') {
  await viewer.clearClipboard();
  await viewer.press(key);
  await expect.poll(() => viewer.clipboard()).not.toBe('');
  return viewer.clipboard();
}

test('the highlight and the clipboard hold exactly what was dragged over', async ({ fathom }) => {
  const viewer = await fathom.open('abc日本語def\na\t😀b😀c\na\0b\nc\nfoo_bar baz\n');
  await viewer.drag(await viewer.point(0, 5), await viewer.point(0, 10));
  expect(await copied(viewer)).toBe('本語d');
  const box = (await viewer.viewport.locator('.selected').boundingBox())!;
  expect([box.x + 1, box.width]).toEqual([(await viewer.point(0, 5))[0], 40]);
  await expect(viewer.status).toContainText('7 B selected');

  await viewer.drag(await viewer.point(1, 11), await viewer.point(1, 1));
  expect(await copied(viewer)).toBe('\t😀b');
  await viewer.drag(await viewer.point(2, 0), await viewer.point(3, 1));
  expect(await copied(viewer)).toBe('a\0b\nc');
  await viewer.page.mouse.dblclick(...(await viewer.point(4, 2)));
  expect(await copied(viewer)).toBe('foo_bar');
});

test('a selection spans a jump, and survives scrolling, wrap and growth', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100_000));
  await viewer.rows.nth(9).locator('.gutter').click();
  await viewer.goTo('90000');
  await expect(viewer.target).toHaveText('line 90000');
  await viewer.target.locator('.gutter').click({ modifiers: ['Shift'] });
  await viewer.press('w', 'f');
  appendFileSync(viewer.path, 'more\n');
  await expect(viewer.bottom).toHaveText('more');
  expect(await copied(viewer)).toBe(numbered(89_991, undefined, 10));
});

test('a click, a jump and a Shift+click select from the click', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(1000));
  await viewer.page.mouse.click(...(await viewer.point(1, 0)));
  await viewer.goTo('500');
  await expect(viewer.target).toHaveText('line 500');

  await viewer.rows
    .nth(4)
    .locator('.row-text')
    .click({ modifiers: ['Shift'], position: { x: 1, y: 8 } });
  expect(await copied(viewer)).toBe(numbered(499, undefined, 2));
});

test('a drag past the edge scrolls on', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(10_000));
  const area = (await viewer.viewport.boundingBox())!;
  await viewer.page.mouse.move(...(await viewer.point(0, 0)));
  await viewer.page.mouse.down();
  await viewer.page.mouse.move(400, area.y + area.height + 20);
  await expect(viewer.top).toHaveAttribute('data-line', /^\d{3}/);
  await viewer.page.mouse.up();
  expect(await copied(viewer)).toContain(numbered(100));
});

test('the keyboard selects, and copies with numbers and only the filtered lines', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(30));
  await viewer.press('j', 'j', 'Shift+ArrowDown', 'Shift+ArrowRight', 'Shift+ArrowRight', 'Shift+ArrowLeft');
  expect(await copied(viewer)).toBe('line 2\nl');
  await viewer.press('Control+Shift+ArrowRight');
  expect(await copied(viewer)).toBe('line 2\nline');
  await viewer.press('Shift+End');
  expect(await copied(viewer)).toBe('line 2\nline 3');
  await viewer.press('Control+Shift+End');
  expect(await copied(viewer)).toBe(numbered(29, undefined, 2));
  await viewer.filter('7');
  await expect(viewer.rows).toHaveCount(3);
  await viewer.press('Control+a');
  expect(await copied(viewer, 'Control+Shift+C')).toBe('7:line 7\n17:line 17\n27:line 27\n');
});

test('copying all of 3 GB offers to save, and a cancelled export leaves nothing', async ({ fathom }) => {
  const viewer = await (await fathom.launch([fathom.scratch.sparse('big.log', 3 * 2 ** 30, [[0, 'text\n']])])).ready();
  await viewer.press('Control+a', 'Control+c');
  await viewer.says('too much for the clipboard');
  await viewer.button('Save to a file…').click();
  await viewer.saveAs(fathom.scratch.path('out.log'));
  await viewer.page.getByRole('dialog').getByLabel('Encoding').selectOption('utf-16le');
  await viewer.button('Export…').click();
  await expect(viewer.page.getByRole('progressbar', { name: 'Exporting…' })).toBeVisible();
  await viewer.button('Cancel').click();
  await expect.poll(() => readdirSync(fathom.scratch.folder).sort()).toEqual(['big.log', 'bin', 'home']);
});

test('a range is exported with conversions, but never over the source', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(100));
  const exportTo = async (path) => {
    await viewer.saveAs(path);
    await viewer.press('Control+s');
    const dialog = viewer.page.getByRole('dialog');
    await dialog.getByLabel('What').selectOption('range');
    await dialog.getByLabel('From').fill('9');
    await dialog.getByLabel('To', { exact: true }).fill('10');
    await dialog.getByLabel('Line ending').selectOption('crlf');
    await dialog.getByLabel('Text to replace').fill('line');
    await dialog.getByLabel('Replacement').fill('row');
    await viewer.press('Enter');
  };
  await exportTo(fathom.scratch.path('out.txt'));
  await viewer.says('Exported 15 B to');
  expect(readFileSync(fathom.scratch.path('out.txt'), 'utf8')).toBe('row 9\r\nrow 10\r\n');
  await exportTo(viewer.path);
  await viewer.says(/it is the source file/);
  expect(readFileSync(viewer.path, 'utf8')).toBe(numbered(100));
});

test('the context menu searches, filters, hides and copies a location', async ({ fathom }) => {
  const viewer = await fathom.open('red cat\nblue cat\nred dog\n', [], "it's $HOME.log");
  const choose = async (row, column, name) => {
    await viewer.page.mouse.click(...(await viewer.point(row, column)), { button: 'right' });
    await viewer.page.getByRole('menuitem', { name }).click();
  };
  await choose(1, 1, 'Copy location');
  await expect.poll(() => viewer.clipboard()).toBe(`fathom '${fathom.scratch.folder}/it'\\''s $HOME.log' --at 2`);
  await choose(1, 6, 'Search for selection');
  await expect(viewer.findBar).toContainText('2 of 2');
  await choose(0, 1, 'Filter for selection');
  await expect(viewer.rows).toHaveText(['red cat', 'red dog']);
  await choose(1, 5, 'Hide lines with selection');
  await expect(viewer.rows).toHaveText(['red cat']);
});

test('bookmarks keep their notes through a restart and growth, and are flagged in a replaced file', async ({
  fathom,
}) => {
  const first = await fathom.open(numbered(1000));
  for (const line of ['200', '700']) {
    await first.goTo(line);
    await expect(first.target).toHaveText(`line ${line}`);
    await first.press('b');
    await expect(first.target).toHaveClass(/bookmarked/);
  }
  await first.press('Shift+B');
  await first.page.getByLabel('Note').first().fill('it began here');
  await first.press('Enter');
  await first.quit();

  appendFileSync(first.path, 'more\n');
  const second = await (await fathom.launch()).ready();
  await second.press('Home', 'Shift+B');
  await expect(second.page.getByLabel('Note').first()).toHaveValue('it began here');
  await second.press('F2');
  await expect(second.current).toHaveText('line 200');
  await second.press('Shift+F2');
  await expect(second.current).toHaveText('line 700');
  await second.filter('line 7');
  await second.press('F2');
  await second.says('The filters hide that line');
  await expect(second.current).toHaveText('line 200');
  await second.press('F2');
  await expect(second.current).toHaveText('line 700');
  await second.press('b');
  await expect(second.page.getByLabel('Note')).toHaveCount(1);

  writeFileSync(
    first.path,
    numbered(1000, (n) => `other ${n}`),
  );
  await second.says('Text has changed');
  await expect(second.page.getByLabel('Note')).toHaveValue('it began here');
});

test('highlight rules colour a word or a line, and a bad one stays a message after a restart', async ({ fathom }) => {
  const first = await fathom.open(`red cat\nblue cat\n${'a'.repeat(50)}!\n`);
  await first.page.mouse.dblclick(...(await first.point(0, 5)));
  await first.press('h');
  await expect(first.viewport.locator('i.color-0')).toHaveCount(2);
  await first.press('Shift+H');
  for (const [i, text] of ['^b.ue', 'x)', '(a+)+$'].entries()) {
    await first.button('Add a rule').click();
    await expect(first.page.getByLabel('Text to highlight').nth(i + 1)).toBeFocused();
    await first.press('Alt+r');
    await first.page.keyboard.insertText(text);
  }
  await first.page.getByLabel('Whole line').nth(1).check();
  await first.says("unmatched ')'");
  await first.quit();

  const second = await fathom.launch();
  await expect(second.rows.nth(1)).toHaveClass(/color-1/);
  await second.says('The highlight rule (a+)+$ is too slow');
  await second.button('Edit the rules').click();
  await second.says("unmatched ')'");
});

test('the native menu copies with no key or click in the page', async ({ fathom }) => {
  const viewer = await fathom.open('first\nsecond\n');
  // Each of Playwright's looks at the page counts as a gesture, and Chromium remembers one for five seconds.
  const fromMenu = async (...ids) => {
    await new Promise((done) => setTimeout(done, 5500));
    const copies: string[] = [];
    for (const id of ids) {
      const before = await viewer.clipboard();
      await viewer.app.evaluate(({ Menu }, id) => Menu.getApplicationMenu()!.getMenuItemById(id)!.click(), id);
      await expect.poll(() => viewer.clipboard()).not.toBe(before);
      copies.push(await viewer.clipboard());
    }
    return copies;
  };
  expect(await fromMenu('copyPath', 'copy', 'copyLocation')).toEqual([
    viewer.path,
    'first\n',
    `fathom ${viewer.path} --at 1`,
  ]);
  await viewer.find('typed');
  await viewer.press('Control+a');
  expect(await fromMenu('copy')).toEqual(['typed']);
});

test('the system’s own Select all and Copy, as in the menu of macOS, work on the text', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(300));
  const role = (name) =>
    viewer.app.evaluate(({ webContents }, name) => webContents.getAllWebContents()[0][name](), name);
  await role('selectAll');
  await role('copy');
  await expect.poll(() => viewer.clipboard()).toBe(numbered(300));
});

test('bookmarks show their line and time, and are copied as Markdown', async ({ fathom }) => {
  const viewer = await fathom.open('2024-05-01 10:00:00 INFO fine\n2024-05-01 10:03:20 ERROR broke\n  at main\n');
  await viewer.press('b', 'j', 'j', 'j', 'b', 'Shift+B');
  await viewer.says('line 3 · 2024-05-01 10:03:20');
  await viewer.page.getByLabel('Note').last().fill('the cause');
  await viewer.button('Copy bookmarks as Markdown').click();
  await expect
    .poll(() => viewer.clipboard())
    .toBe(
      '- **2024-05-01 10:00:00** `app.log`, line 1 — `2024-05-01 10:00:00 INFO fine`\n' +
        '- **2024-05-01 10:03:20** `app.log`, line 3: the cause — `at main`\n',
    );
});
