import { mkdirSync } from 'node:fs';
import { SampleLog } from '#engine/sample/sample-log';
import { expect, test } from '../support/app';
import { accessibilityFaults } from '../support/axe';

for (const theme of ['light', 'dark']) {
  test(`every screen passes axe in the ${theme} theme, at 800×500 and twice the scale`, async ({ fathom }) => {
    const { scratch } = fathom;
    const log = scratch.file(
      'app.log',
      `INFO {"a":[1,"b"]} \x1b[33myellow \x1b[38;5;17mnavy\x01\n${new SampleLog().next(400_000)}`,
    );
    mkdirSync(scratch.path('logs'));
    for (const name of ['a.log', 'a.log.1', 'b.log']) scratch.file(`logs/${name}`, new SampleLog().next(500));
    scratch.file('logs/notes.txt', 'no time\n');
    const files = ['missing.log', 'logs', scratch.file('data.csv', 'a,b\n1,2\n'), log];
    const viewer = await (await fathom.launch(files, { flags: ['--force-device-scale-factor=2'] })).ready();
    const { page } = viewer;
    await viewer.resize(800, 500);
    await viewer.command(`Theme: ${theme}`);
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme);

    const check = async (screen, sign) => {
      await expect(sign).toBeVisible();
      // Rows are dimmed while their successors are on the way.
      await expect(page.locator('[aria-busy=true], .rows.outdated')).toHaveCount(0);
      expect.soft(await accessibilityFaults(page), screen).toEqual([]);
      expect.soft(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), screen).toBe(0);
    };
    const checkDialog = async (screen) => {
      await check(screen, page.getByRole('dialog'));
      await viewer.press('Escape');
      await expect(page.getByRole('dialog')).toBeHidden();
    };

    await viewer.press('h', 'b', 'd');
    await check('text and details', page.getByRole('list', { name: 'JSON' }));
    await viewer.filter('orders');
    await viewer.press('Shift+B', 'Control+Shift+F');
    await viewer.find('trace');
    await check('find, filters and bookmarks', page.getByLabel('Note'));
    await viewer.press('Control+j', 'ArrowDown');
    await check('results', viewer.results.locator('.current'));
    await viewer.press('m', 'Shift+ArrowRight', 'Enter');
    await check('a span of the timeline', viewer.button('Widen the timeline again'));
    await viewer.press('Escape');
    await viewer.viewport.focus();
    await viewer.press('Shift+P');
    await check('patterns', page.getByRole('list', { name: 'Patterns' }));
    await viewer.press('v');
    await check('top values', page.getByRole('list', { name: 'Values' }));
    for (const command of ['Sort into', 'Lines not in']) {
      await viewer.command(command);
      await checkDialog(command);
    }
    await viewer.button('Saved filters').click();
    await checkDialog('saved filters');
    await viewer.viewport.focus();
    for (const key of ['g', 'Control+k', '?', 'Control+s', 'Shift+H']) {
      await viewer.press(key);
      if (key === 'Shift+H') await viewer.button('Add a rule').click();
      await checkDialog(key);
    }
    await viewer.command('Encoding and line ending');
    await checkDialog('format');
    await viewer.command('Log format');
    await expect(page.getByRole('table', { name: 'Preview' })).toBeVisible();
    await checkDialog('log format');
    await viewer.viewport.click({ button: 'right' });
    await check('context menu', page.getByRole('menu'));
    await viewer.press('Escape', 'x');
    await check('hex', viewer.viewport.locator('.glyph-cell').first());

    await viewer.press('Control+w');
    await expect(viewer.top).toHaveText('12');
    await viewer.press('r');
    await check('columns', viewer.button('Set up the columns'));
    await viewer.button('Set up the columns').click();
    await checkDialog('column set-up');
    await viewer.press('Control+w');
    await check('folder', page.getByTestId('members').getByRole('listitem').first());
    await viewer.button('Merge all').click();
    await expect(viewer.status).toContainText('left out');
    await viewer.press('Shift+O');
    await check('merge and its files', viewer.button('Add a file'));
    await viewer.press('Control+w');
    await viewer.button('a.log').click();
    await viewer.button('Add 1 rotated part').click();
    await expect(viewer.status).toContainText('2 files');
    await viewer.press('Shift+O');
    await check('set and its parts', page.getByRole('list', { name: 'Parts, oldest first' }));
    await viewer.press('Control+w');
    await expect(page.getByTestId('members')).toBeVisible();
    await viewer.press('Control+w');
    await check('failure', viewer.button('Try again'));
    await viewer.press('Control+w');
    await check('welcome', viewer.button('Try a sample log'));
  });
}

test('Tab reaches every control, and each has a name and a visible focus', async ({ fathom }) => {
  const viewer = await fathom.open(new SampleLog().next(50_000));
  const names = new Set<string>();
  for (let i = 0; i < 20; i++) {
    await viewer.press('Tab');
    const focus = await viewer.page.evaluate(() => {
      const element = document.activeElement!;
      const ring = getComputedStyle(element.closest('label') ?? element).outlineStyle !== 'none';
      const visible = ring || getComputedStyle(element, '::after').content !== 'none';
      return element === document.body ? undefined : { name: element.ariaLabel ?? element.textContent!, visible };
    });
    if (focus) expect(focus).toEqual({ name: expect.stringMatching(/./), visible: true });
    if (focus) names.add(focus.name);
  }
  expect([...names]).toEqual(expect.arrayContaining(['app.log', 'Find', 'Follow', 'Encoding', 'Text of app.log']));
  await expect(viewer.button('Find')).toHaveAttribute('title', 'Find (Ctrl+F)');
});
