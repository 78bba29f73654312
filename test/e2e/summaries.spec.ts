import { appendFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';
import { START, STYLES } from '../support/many';

/** Entry n is at second n. Every tenth is a login, and three near the end are errors. */
const lineOf = (n: number) =>
  n % 10 === 0
    ? STYLES.utc(START + n * 1000, 'WARN', `login of user ${n % 30 ? 'ann' : 'bo'} failed`)
    : [2904, 2937, 2971].includes(n)
      ? STYLES.utc(START + n * 1000, 'ERROR', `disk ${n} is full`)
      : STYLES.utc(START + n * 1000, 'INFO', `request ${n} done status=${n % 4 ? 200 : 404}`);
const LOG = numbered(3000, lineOf);

const patternsIn = (viewer) => viewer.page.getByRole('list', { name: 'Patterns' }).getByRole('listitem');
const valuesIn = (viewer) => viewer.page.getByRole('list', { name: 'Values' }).getByRole('listitem');
const filters = (viewer) => viewer.page.getByRole('group', { name: 'Filters' });

test('patterns are listed, and a click shows or hides just the entries counted, also after a restart', async ({
  fathom,
}) => {
  const viewer = await fathom.open(LOG);
  const patterns = patternsIn(viewer);
  await viewer.press('Shift+P');
  await expect(patterns).toHaveText([
    /^request <\*> done status=<\*>2,697info2024-05-14 09:58:31 – 10:48:29$/,
    /^login of user <\*> failed300warning/,
    /^disk <\*> is full3error/,
  ]);
  await viewer.page.getByLabel('Order of the patterns').selectOption('Rarest');
  await patterns.first().getByLabel('Go to the first').click();
  await expect(viewer.current).toContainText('disk 2904 is full');
  await viewer.button('disk <*> is full').click();
  await expect(viewer.rows).toHaveCount(3);
  await viewer.button('login of user <*> failed').click();
  await expect(filters(viewer)).toContainText('300 lines');
  await patterns.nth(1).getByLabel('Hide these').click();
  await expect(filters(viewer)).toContainText('2,700 lines');
  await expect(patterns).toHaveCount(3);

  await viewer.rows.filter({ hasText: 'request' }).first().click({ button: 'right' });
  await viewer.page.getByRole('menuitem', { name: 'Hide lines like this' }).click();
  await expect(viewer.rows).toHaveCount(3);
  await viewer.quit();
  const again = await (await fathom.launch()).ready();
  await expect(again.rows).toHaveText([/disk 2904/, /disk 2937/, /disk 2971/]);
});

test('patterns obey the span, tell what is new in it, and count again when asked after growth', async ({ fathom }) => {
  const viewer = await fathom.open(LOG, ['--since', '10:45:00']);
  await viewer.press('Shift+P');
  await viewer.page.getByLabel('Order of the patterns').selectOption('Newest');
  await viewer.says('3 patterns in 211 entries, 1 pattern new, since 10:45:00');
  await expect(patternsIn(viewer).first()).toHaveText(/^disk <\*> is full3errornew/);
  appendFileSync(viewer.path, `${STYLES.utc(START + 3_001_000, 'INFO', 'shutting down')}\n`);
  await viewer.button('Update').click();
  await expect(patternsIn(viewer).first()).toHaveText(/^shutting down1infonew/);
});

test('top values of a merge with a compressed file come from the line details, and a click filters', async ({
  fathom,
}) => {
  const halves = [0, 1].map((half) => numbered(1500, (n) => lineOf(2 * n - half)));
  const paths = [fathom.scratch.file('a.log', halves[0]), fathom.scratch.file('b.log.gz', gzipSync(halves[1]))];
  const viewer = await (await fathom.launch(['--merge', ...paths])).ready();
  await expect(viewer.status).toContainText('3,000 lines');
  await viewer.press('j', 'd');
  await viewer.page.getByRole('list', { name: 'Entry' }).getByText('status').hover();
  await viewer.button('Top values of status').click();
  await expect(valuesIn(viewer)).toHaveText([/^2002,098/, /^404599/]);
  await viewer.says('2 values in 2,697 entries');
  await expect(viewer.page.locator('.figures')).toHaveText('min200median200p95404max404');
  await valuesIn(viewer).last().getByRole('button', { name: '404' }).click();
  await expect(filters(viewer)).toContainText('599 lines');
  await viewer.page.getByLabel('Field', { exact: true }).last().selectOption('level');
  await expect(valuesIn(viewer)).toHaveText([/^INFO599/]);
});

test('a column is sorted into a new tab with its header, and lines that another tab lacks get one too', async ({
  fathom,
}) => {
  const other = fathom.scratch.file('old.csv', 'name,size\nbo,9\n');
  const viewer = await fathom.open('name,size\nann,10\nbo,9\n"cy\nd",100\n', [other], 'new.csv');
  const column = (name) =>
    viewer.page.getByRole('group', { name: 'Columns' }).getByRole('button', { name, exact: true });
  await viewer.tabs.filter({ hasText: 'new.csv' }).click();
  await column('size').click();
  await viewer.page.getByRole('menuitem', { name: 'Sort descending' }).click();
  await expect(viewer.tabs.last()).toHaveText('new.csv by size, descending');
  await expect(viewer.rows).toHaveText([/^cy.*100$/, 'ann10', 'bo9']);
  await column('name').click();
  await viewer.page.getByRole('menuitem', { name: 'Top values' }).click();
  await expect(valuesIn(viewer)).toHaveCount(3);

  await viewer.command('Lines not in');
  await viewer.page.getByRole('combobox', { name: 'Other file' }).selectOption('old.csv');
  await viewer.button('Compare').click();
  await expect(viewer.tabs.last()).toHaveText(/not in old.csv$/);
  await expect(viewer.rows).toHaveText([/^cy/, 'ann10']);
  await viewer.command('Lines not in');
  await viewer.page.getByRole('combobox', { name: 'Other file' }).selectOption('new.csv');
  await viewer.page.getByRole('combobox', { name: 'Other file' }).press('Enter');
  await viewer.says('The other file has every one of these lines.');
  await expect(viewer.tabs).toHaveCount(4);
});

test('a file that is not open can be chosen for a comparison', async ({ fathom }) => {
  const viewer = await fathom.open('one\ntwo\nthree\n');
  const other = fathom.scratch.file('old.log.gz', gzipSync('two\r\n'));
  await viewer.app.evaluate(({ dialog }, path) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
  }, other);
  await viewer.command('Lines not in');
  await viewer.button('Compare').click();
  await expect(viewer.tabs.last()).toHaveText(/not in old.log.gz$/);
  await expect(viewer.rows).toHaveText(['one', 'three']);
});

test('a column of fixed width has top values that filter by it alone, and keeps its columns when sorted', async ({
  fathom,
}) => {
  const row = (n) => `backup${n}`.padEnd(10) + (n % 4 ? 'down' : 'up').padEnd(7) + n;
  const viewer = await fathom.open(`HOST      STATE  LOAD\n${numbered(12, row)}`, [], 'hosts.txt');
  const choose = async (name, item) => {
    await viewer.page.getByRole('group', { name: 'Columns' }).getByRole('button', { name, exact: true }).click();
    await viewer.page.getByRole('menuitem', { name: item }).click();
  };
  await viewer.press('c');
  await choose('STATE', 'Top values');
  await expect(valuesIn(viewer)).toHaveText([/^down9/, /^up3/]);
  await viewer.button('up').click();
  await expect(filters(viewer)).toContainText('3 lines');
  await choose('LOAD', 'Sort descending');
  await expect(viewer.tabs.last()).toHaveText('hosts.txt, filtered, by LOAD, descending');
  await expect(viewer.rows).toHaveText([/^backup12/, /^backup8/, /^backup4/]);
});

test('a span on the timeline narrows the patterns, and goes into the filter with the one that is shown', async ({
  fathom,
}) => {
  const viewer = await fathom.open(LOG);
  await expect(viewer.page.getByRole('slider', { name: /timeline/i })).toBeVisible();
  await viewer.press('Shift+P', 'm', 'Shift+ArrowRight', 'Enter');
  await expect(patternsIn(viewer)).toHaveText([/^request <\*> done status=<\*>35info/, /^login/]);
  await viewer.button('request <*> done status=<*>').click();
  await expect(filters(viewer)).toContainText('35 lines');
});

test('a span that was chosen does not bring a hidden timeline back', async ({ fathom }) => {
  const viewer = await fathom.open(LOG);
  const timeline = viewer.page.getByRole('slider', { name: /timeline/i });
  await expect(timeline).toBeVisible();
  await viewer.press('m', 'Shift+ArrowRight', 'Enter');
  await viewer.command('Timeline');
  await expect(timeline).toBeHidden();
  await viewer.press('Shift+P');
  await expect(patternsIn(viewer)).toHaveText([/^request <\*> done status=<\*>35info/, /^login/]);
  await expect(timeline).toBeHidden();
});

test('the arrow keys lead through a list of values, beyond those on screen', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(60, (n) => `{"user":"u${100 + n}"}`));
  await viewer.press('v');
  await expect(valuesIn(viewer).first()).toContainText('u101');
  await valuesIn(viewer).first().getByRole('button').first().focus();
  for (let n = 102; n <= 150; n++) {
    await expect(viewer.button(`u${n}`)).toBeAttached();
    await viewer.press('ArrowDown');
    await expect(viewer.button(`u${n}`)).toBeFocused();
  }
  await viewer.press('ArrowUp', 'Enter');
  await expect(viewer.rows).toHaveText([/u149/]);
});

test('a count that was stopped stays so when its panel comes back', async ({ fathom }) => {
  const path = fathom.scratch.sparse('big.log', 100 * 2 ** 30, [[0, LOG]]);
  const viewer = await (await fathom.launch([path])).ready();
  await viewer.press('Shift+P');
  await viewer.page.locator('.scan-line').getByRole('button', { name: 'Stop' }).click();
  await expect(viewer.button('Count all')).toBeVisible();
  await viewer.press('Shift+P');
  await expect(viewer.button('Count all')).toBeHidden();
  await viewer.press('Shift+P');
  await expect(viewer.button('Count all')).toBeVisible();
});

test('in a browser, a sort takes what the filters pass', async ({ fathom }) => {
  const viewer = await (
    await fathom.browse(await fathom.serve([fathom.scratch.file('app.log', LOG), '--level', 'error']))
  ).ready();
  await expect(viewer.rows).toHaveCount(3);
  await viewer.command('Sort into');
  await viewer.page.getByLabel('By').selectOption('Time');
  await viewer.page.getByLabel('The greatest first').check();
  await viewer.button('Sort').click();
  await expect(viewer.tabs).toHaveCount(2);
  await expect(viewer.rows.last()).toContainText('disk 2904');
  await expect(viewer.status).toContainText('3 lines');
});
