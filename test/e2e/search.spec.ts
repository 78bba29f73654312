import { appendFileSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

const LOG = numbered(200_000, (n) => `${n % 1000 === 0 ? 'Needle' : 'hay'} ${n % 2 ? 'odd' : 'even'} ${n}`);

test(
  'search starts where you are, counts, steps both ways, and follows appends',
  { tag: '@smoke' },
  async ({ fathom }) => {
    const viewer = await fathom.open(LOG, ['--at', '100500']);
    await expect(viewer.target).toHaveAttribute('data-line', '100500');
    await viewer.press('Control+f');
    await viewer.type('needle');
    await expect(viewer.findBar).toContainText('101 of 200');
    await expect(viewer.current).toHaveText('Needle even 101000');
    await expect(viewer.current.locator('.hit')).toHaveCSS('width', '48px');
    await viewer.press('Enter', 'Enter');
    await expect(viewer.findBar).toContainText('103 of 200');
    await viewer.press('Shift+Enter', 'Shift+Enter');
    await expect(viewer.findBar).toContainText('101 of 200');
    appendFileSync(viewer.path, 'a needle more\n');
    await expect(viewer.findBar).toContainText('101 of 201');
    await viewer.press('Alt+c');
    await expect(viewer.findBar).toContainText('1 of 1');

    await viewer.press('Escape');
    await expect(viewer.viewport.locator('.match, .hit')).toHaveCount(0);
    await viewer.find('other');
    await viewer.press('ArrowUp');
    await expect(viewer.page.getByRole('textbox', { name: 'Find' })).toHaveValue('needle');
  },
);

test('the overview strip leads to a hit', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(200_000, (n) => (n === 5 || n === 150_000 ? 'needle' : 'filler')));
  await viewer.find('needle');
  await expect(viewer.findBar).toContainText('1 of 2');
  const strip = viewer.page.getByTestId('overview');
  await strip.click({ position: { x: 5, y: (await strip.boundingBox())!.height * 0.75 } });
  await expect(viewer.current).toHaveAttribute('data-line', '150000');
});

test('a hit deep in a long line is scrolled into view', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(50_000, String).replaceAll('\n', ' '));
  await viewer.find('49998');
  await expect(viewer.viewport.locator('.hit')).toBeInViewport({ ratio: 1 });
  await expect(viewer.current).toContainText('49997 49998 49999');
});

test('a bad pattern gets a message, and one that never ends leaves the window live', async ({ fathom }) => {
  const viewer = await fathom.open(`${'a'.repeat(50)}!\n${numbered(500)}`);
  await viewer.find('a)', 'Alt+r');
  await expect(viewer.findBar.getByRole('alert')).toContainText("unmatched ')'");
  await viewer.find('(a+)+\\1$');
  await viewer.goTo('300');
  await expect(viewer.target).toHaveText('line 299');
  await expect(viewer.findBar.getByRole('alert')).toContainText('too slow');
  await viewer.press('Escape');
  await viewer.find('line 30\\d');
  await expect(viewer.viewport.locator('.match')).toHaveCount(10);
});

test('a regex that would backtrack for ever is counted and found', async ({ fathom }) => {
  const viewer = await fathom.open(`${'a'.repeat(50)}!\n${numbered(500)}${'a'.repeat(50)}!aa\n`);
  await viewer.find('(a+)+$', 'Alt+r');
  await expect(viewer.findBar).toContainText('1 of 1');
  await expect(viewer.current).toHaveText(/!aa$/);
  await expect(viewer.viewport.locator('.hit')).toBeInViewport();
});

test('filters stack, switch, take context, follow growth and lead back to the full file', async ({ fathom }) => {
  const viewer = await fathom.open(LOG);
  await viewer.filter('needle');
  await viewer.filter(' 2000', 'Shift+Enter');
  await expect(viewer.rows.nth(1)).toHaveAttribute('data-line', '3000');
  await viewer.says('197 lines');
  await viewer.page.getByRole('checkbox', { name: '2000' }).uncheck();
  await expect(viewer.rows.nth(1)).toHaveAttribute('data-line', '2000');

  await viewer.page.getByLabel('Context').fill('1');
  await viewer.viewport.focus();
  await viewer.press('Home');
  await expect(viewer.rows.nth(2)).toHaveText('hay odd 1001');
  await expect(viewer.rows.nth(3)).toHaveAttribute('data-line', '1999');
  await viewer.press('f');
  appendFileSync(viewer.path, 'hay\nhay\nhay\nlate needle\n');
  await expect(viewer.bottom).toHaveAttribute('data-line', '200004');

  await viewer.says('201 lines');
  await viewer.press('PageUp');
  await expect(viewer.button('Resume following')).toBeVisible();
  appendFileSync(viewer.path, 'hay\nneedle\nhay\nneedle\n');
  await expect(viewer.button('2 new lines')).toBeVisible();

  await viewer.goTo('49500');
  await expect(viewer.target).toHaveAttribute('data-line', '49999');
  await viewer.rows.nth(7).click();
  const { y } = (await viewer.current.boundingBox())!;
  await viewer.press('Enter');
  await expect(viewer.top).toHaveAttribute('data-line', '50993');
  await expect(viewer.current).toHaveText('Needle even 51000');
  expect((await viewer.current.boundingBox())!.y).toBe(y);
});

test('a filter that nothing passes does not lose the place', async ({ fathom }) => {
  const viewer = await fathom.open(LOG, ['--at', '120001']);
  await expect(viewer.target).toHaveText('hay odd 120001');
  await viewer.filter('absent');
  await viewer.says('No line passes the filters.');
  await viewer.button('Remove all filters').click();
  await expect(viewer.target).toHaveText('hay odd 120001');
});

test('include filters need all or any, and can be saved for later', async ({ fathom }) => {
  const viewer = await fathom.open('cat\ndog\ncat dog\nbird\n');
  await viewer.filter('cat');
  await viewer.filter('dog');
  await expect(viewer.rows).toHaveText(['cat dog']);
  await viewer.button('Match all').click();
  await expect(viewer.rows).toHaveText(['cat', 'dog', 'cat dog']);
  await viewer.button('Saved filters').click();
  await viewer.page.getByLabel('Name').fill('pets');
  await viewer.press('Enter', 'Escape');
  await viewer.button('Remove all filters').click();
  await expect(viewer.rows).toHaveCount(4);
  await viewer.press('Control+Shift+F');
  await viewer.button('Saved filters').click();
  await viewer.button(/^pets/).click();
  await expect(viewer.rows).toHaveCount(3);
  await viewer.page.getByRole('textbox', { name: 'Filter' }).fill('t');
  await viewer.button('Exclude').click();
  await expect(viewer.rows).toHaveText(['dog']);
});

test('a pattern for another tool gets a hint that one click takes, in the search and in a filter', async ({
  fathom,
}) => {
  const viewer = await fathom.open('INFO a\nERROR b\nWARN c\n');
  await viewer.find(String.raw`ERROR\|WARN`, 'Alt+r');
  await expect(viewer.findBar).toContainText('No matches');
  await viewer.says(String.raw`does not read \| as other tools do. Try ERROR|WARN`);
  await viewer.button('Use that').click();
  await expect(viewer.findBar).toContainText('1 of 2');
  await expect(viewer.button('Use that')).toBeHidden();
  await viewer.press('Escape');

  await viewer.filter('INFO|WARN');
  await viewer.says('The pattern is taken as plain text. Try the regex INFO|WARN');
  await viewer.button('Use that').click();
  await expect(viewer.rows).toHaveText(['INFO a', 'WARN c']);
});

test('while a pipe is open, no matches is only so far', async ({ fathom }) => {
  fathom.ownProcess = true;
  const viewer = await fathom.open('text\n');
  const { stdin } = fathom.run(['-']);
  stdin!.write('hay\n');
  await expect(viewer.top).toHaveText('hay');
  await viewer.find('needle');
  await expect(viewer.findBar).toContainText('No matches so far');
  stdin!.end('needle\n');
  await expect(viewer.findBar).toContainText('1 matching line');
});
