import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app';
import { ROOT, numbered } from '../support/files';

const stamp = (minute) => `2024-05-14T09:${String(minute).padStart(2, '0')}:00+02:00`;
const TEXT = `${stamp(0)} INFO started status=200
${stamp(1)} ERROR broke status=503
java.io.IOException: disk
    at shop.Pool.take(Pool.java:4)
${stamp(2)} INFO went on status=200
ERROR: worker crashed
${stamp(30)} WARN slow status=404
`;
const time = (second) => Date.UTC(2024, 4, 14, 9, 0, second);
const PINO = [
  { level: 30, time: time(0), user: 'bob', status: 200, msg: 'said "hi"' },
  {
    level: 50,
    time: time(1),
    user: 'eve',
    status: 503,
    err: { stack: 'Error: boom\n    at take (pool.js:4)' },
    msg: 'broke',
  },
  { level: 30, time: time(2), status: 200, msg: 'went on' },
].map((entry) => JSON.stringify(entry));
const jsonl = (lines) => `${lines.join('\n')}\n`;

test('filters keep or drop whole entries, or with a switch single lines', async ({ fathom }) => {
  const viewer = await fathom.open(TEXT);
  await expect(viewer.button('Text log')).toBeVisible();
  await expect(viewer.viewport.locator('.row-error')).toHaveText([/broke/, /disk/, /Pool/, /crashed/]);
  await viewer.filter('Pool');
  await expect(viewer.rows).toHaveText([/broke/, /disk/, /Pool/]);
  await viewer.button(/^Showing Pool/).click();
  await expect(viewer.rows).toHaveText([/started/, /went on/, /crashed/, /slow/]);
  await viewer.page.getByLabel('Single lines').check();
  await expect(viewer.rows).toHaveCount(6);
  await viewer.button('Remove all filters').click();
  await viewer.press('Shift+W');
  await expect(viewer.rows).toHaveText([/broke/, /disk/, /Pool/, /crashed/, /slow/]);
});

test('a filter that version 1 saved still picks single lines', async ({ fathom }) => {
  const path = join(fathom.scratch.home, 'settings.json');
  cpSync(join(ROOT, 'test/fixtures/stored-v1/settings.json'), path);
  const settings = JSON.parse(readFileSync(path, 'utf8'));
  const { filterSet } = settings.data.savedFilters[0];
  Object.assign(filterSet, { context: 0 }).filters[0].enabled = true;
  filterSet.filters[0].pattern.text = 'disk';
  writeFileSync(path, JSON.stringify(settings));
  const viewer = await fathom.open(TEXT);
  await viewer.press('Control+Shift+F');
  await viewer.button('Saved filters').click();
  await viewer.button(/^noise/).click();
  await expect(viewer.rows).toHaveText([/broke/, /Pool/, /crashed/, /slow/]);
});

test('a stack trace has its colour far below its first line, folds, and unfolds for a hit', async ({ fathom }) => {
  const viewer = await fathom.open(`${stamp(0)} ERROR deep\n${numbered(500, (n) => `    at frame${n}`)}${TEXT}`, [
    '--at',
    '400',
  ]);
  await expect(viewer.target).toHaveClass(/row-error/);
  await viewer.press('z');
  await expect(viewer.top).toHaveText(/deep\+500 lines$/);
  await expect(viewer.rows.nth(1)).toHaveAttribute('data-line', '502');
  await viewer.press('Shift+Z');
  await expect(viewer.rows).toHaveText([/deep/, /started/, /\+2 lines/, /went on/, /crashed/, /slow/]);
  await viewer.rows
    .nth(2)
    .locator('.gutter')
    .click({ position: { x: 20, y: 8 } });
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe(`${TEXT.split('\n').slice(1, 4).join('\n')}\n`);
  await viewer.find('Pool.take');
  await expect(viewer.current.locator('.hit')).toBeVisible();
  await expect(viewer.current).toHaveText('    at shop.Pool.take(Pool.java:4)');
  await viewer.press('Escape');
  await expect(viewer.current).toContainText('Pool.take');
  const [x, y] = await viewer.point(0, -1.5);
  await viewer.page.mouse.click(x, y);
  await expect(viewer.rows.nth(1)).toHaveText('    at frame1');
});

test('JSON opens readable and stays true to the file', async ({ fathom }) => {
  const long = JSON.stringify({ level: 40, time: time(3), pad: 'x'.repeat(20_000), msg: 'long' });
  const viewer = await fathom.open(jsonl([...PINO, long]));
  await expect(viewer.top).toHaveText('2024-05-14 09:00:00.000 INFO  said "hi"  user=bob status=200');
  await expect(viewer.rows.nth(1).locator('.line')).toHaveText([
    /ERROR broke {2}user=eve/,
    /err.stack: Error: boom$/,
    /at take \(pool.js:4\)$/,
  ]);
  await expect(viewer.rows).toHaveCount(4);
  await expect(viewer.bottom).toContainText('WARN  long');

  await viewer.page.mouse.dblclick(...(await viewer.point(0, 47)));
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe('bob');
  await viewer.drag(await viewer.point(0, 0), await viewer.point(0, 90));
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe(PINO[0]);

  await viewer.find('pool.js');
  await expect(viewer.current.locator('.line').nth(2).locator('.hit')).toBeVisible();
  await viewer.find('"level":50');
  await expect(viewer.current).toHaveText(PINO[1]);
  await expect(viewer.current.locator('.hit')).toBeVisible();
  await viewer.press('Escape', 'z');
  await expect(viewer.current).toContainText('+2 lines');
  await viewer.press('Shift+R');
  await expect(viewer.top).toHaveText(PINO[0]);
  await viewer.button('Raw').click();
  await expect(viewer.button('Formatted')).toBeVisible();
  await expect(viewer.top).toContainText('INFO  said');
});

test('logfmt opens readable, and the status bar switches to its raw lines', async ({ fathom }) => {
  const lines = [0, 1, 2].map((minute) => `user=bob ts=${stamp(minute)} msg="pool is full" level=warn`);
  const viewer = await fathom.open(jsonl(lines));
  await expect(viewer.top).toHaveText(`${stamp(0)} WARN  pool is full  user=bob`);
  await viewer.button('Formatted').click();
  await expect(viewer.rows).toHaveText(lines);
});

test('a Docker log shows the lines inside it, with their levels', async ({ fathom }) => {
  const wrap = (line) => JSON.stringify({ log: `${line}\n`, stream: 'stdout', time: '2024-05-14T07:00:00Z' });
  const viewer = await fathom.open(jsonl(TEXT.trimEnd().split('\n').map(wrap)));
  await viewer.press('e');
  await expect(viewer.current).toContainText('2024-05-14T07:00:00Z ERROR broke');
  await expect(viewer.rows.nth(3)).toHaveText('at shop.Pool.take(Pool.java:4)');
  await expect(viewer.button('Docker')).toBeVisible();
});

test('entries are filtered by field and by time, typed or clicked', async ({ fathom }) => {
  const viewer = await fathom.open(jsonl(PINO));
  const clear = () => viewer.button('Remove all filters').click();
  await viewer.filter('status>=500');
  await expect(viewer.rows).toHaveText([/broke/]);
  await clear();

  await viewer.page.mouse.click(...(await viewer.point(0, 47)), { button: 'right' });
  await viewer.page.getByRole('menuitem', { name: 'Hide user=bob' }).click();
  await expect(viewer.rows).toHaveText([/broke/, /went on/]);
  await clear();
  await expect(viewer.rows).toHaveCount(3);
  await viewer.page.keyboard.down('Control');
  await viewer.page.mouse.click(...(await viewer.point(0, 58)));
  await viewer.page.keyboard.up('Control');
  await expect(viewer.rows).toHaveText([/said/, /went on/]);
  await clear();

  await viewer.press('Control+Shift+F');
  await viewer.page.getByRole('textbox', { name: 'Until' }).fill('09:00:01');
  await viewer.press('Enter', 'Escape');
  await expect(viewer.rows).toHaveText([/said/, /broke/]);
  await viewer.page.mouse.click(...(await viewer.point(1, 5)), { button: 'right' });
  await viewer.page.getByRole('menuitem', { name: 'Show from this time on' }).click();
  await expect(viewer.rows).toHaveText([/broke/]);
  await clear();

  await viewer.press('Control+Shift+F');
  await viewer.button(/^Test a field/).click();
  await viewer.type('usr=bob');
  await viewer.press('Enter');
  await viewer.says(/No field "usr" was seen in this file; it has time, level, msg, user/);
});

test('the flags that select preset the filters, which go on as the log grows', async ({ fathom }) => {
  const viewer = await fathom.open(TEXT, ['--level', 'warning', '--where', 'status>=400', '--since', '09:01', '-f']);
  await expect(viewer.rows).toHaveText([/broke/, /disk/, /Pool/, /slow/]);
  appendFileSync(viewer.path, `  waited\n${stamp(31)} INFO fine\n  indeed\n${stamp(32)} ERROR again status=500\n`);
  await expect(viewer.rows).toHaveText([/broke/, /disk/, /Pool/, /slow/, /waited/, /again/]);
});

test('columns come from the fields, take missing and extra keys, and can be moved', async ({ fathom }) => {
  const viewer = await fathom.open(jsonl(PINO));
  await viewer.press('c');
  const header = viewer.page.getByRole('group', { name: 'Columns' });
  await expect(header).toHaveText('timelevelmsguserstatuserr.stack');
  await expect(viewer.bottom).toHaveText('2024-05-14 09:00:02.000INFOwent on200');
  await viewer.button('status').click();
  await viewer.page.getByRole('menuitem', { name: 'Move left' }).click();
  await expect(header).toHaveText('timelevelmsgstatususererr.stack');
  const middle = async (name) => {
    const { x, y, width, height } = (await header.getByRole('button', { name, exact: true }).boundingBox())!;
    return [x + width / 2, y + height / 2] as const;
  };
  await viewer.drag(await middle('user'), await middle('time'));
  await expect(viewer.top).toHaveText('bob2024-05-14 09:00:00.000INFOsaid "hi"200');
  appendFileSync(viewer.path, `{"level":30,"time":${time(3)},"msg":"new","zone":"eu"}\n`);
  await expect(viewer.bottom).toHaveText('2024-05-14 09:00:03.000INFOnewzone=eu');
});

test('a CSV file opens in columns, with a quoted line break in its cell', async ({ fathom }) => {
  const viewer = await fathom.open('id,note,owner\n1,"two\nlines, here",ann\n2,"""a"" b",bob\n', [], 'data.csv');
  await expect(viewer.page.getByRole('group', { name: 'Columns' })).toHaveText('idnoteowner');
  await expect(viewer.rows).toHaveText(['1two␊lines, hereann', '2"a" bbob']);
  await expect(viewer.bottom).toHaveAttribute('data-line', '4');
  await viewer.page.mouse.click(...(await viewer.point(0, 1)));
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe('1,"two\nlines, here",ann\n');
  await viewer.press('c');
  await expect(viewer.rows).toHaveText(['id,note,owner', '1,"two', 'lines, here",ann', '2,"""a"" b",bob']);
});

test('times are shown, and typed, in UTC or local time', async ({ fathom }) => {
  const viewer = await fathom.open(TEXT);
  await viewer.command('Times: UTC');
  await expect(viewer.top).toHaveText('2024-05-14 07:00:00 INFO started status=200');
  await expect(viewer.page.getByTestId('timeline')).toHaveAccessibleName(
    'Timeline from 2024-05-14 07:00:00 to 2024-05-14 07:30:00',
  );
  await viewer.goTo('07:02');
  await expect(viewer.current).toContainText('went on');
  await viewer.command('Times: local');
  await expect(viewer.top).toContainText(new Date(stamp(0)).toLocaleTimeString('sv'));
  await viewer.command('Times: as the log');
  await expect(viewer.top).toContainText(stamp(0));
});

test('a format is defined with a preview, and saved for files that look the same', async ({ fathom }) => {
  const till = (day) => `T${day}~09h30~ann~info~sold\nT${day}~09h31~bob~error~out of paper\n`;
  const other = fathom.scratch.file('other.log', till('2024.200'));
  const viewer = await fathom.open(till('2024.135'), [other]);
  await viewer.press('e');
  await viewer.says('No levels recognised in this file.');
  await viewer.button('Plain text').click();
  await viewer.page.getByRole('combobox', { name: 'Format' }).selectOption({ label: 'Own pattern' });
  await viewer.page.getByLabel('Regex').fill('^(?<message>([^!]+)+)!');
  await viewer.says(/too slow/);
  await viewer.page.getByLabel('Regex').fill('^T(?<time>.*?~.*?)~(?<user>\\w+)~(?<level>\\w+)~(?<message>.*)');
  await viewer.page.getByLabel('Time pattern').fill('%Y.%j~%Hh%M');
  await expect(viewer.page.getByRole('table', { name: 'Preview' }).getByRole('row').last()).toHaveText(
    '2024-05-14T09:31:00errorout of paperuser=bob',
  );
  await viewer.page.getByLabel('Save as').fill('Till');
  await viewer.press('Enter');
  await expect(viewer.viewport.locator('.row-error')).toContainText('2024.135');
  await viewer.tabs.first().click();
  await expect(viewer.viewport.locator('.row-error')).toContainText('2024.200');
  await viewer.button('Till').click();
  await viewer.button('Delete Till').click();
  await viewer.press('Escape');
  await expect(viewer.viewport.locator('.row-error')).toHaveCount(0);
});

test('a pattern that backtracks on a later line is set aside, and the text is still shown', async ({ fathom }) => {
  const viewer = await fathom.open(
    `${numbered(30_000, () => 'aaaa! fine')}${'a'.repeat(60)}\n${numbered(30_000, () => 'aaaa! fine')}`,
    ['--log-format', '^(?<message>(a+)+)!'],
  );
  await expect(viewer.button('Own pattern')).toBeVisible();
  await viewer.goTo('30001');
  await expect(viewer.target).toHaveText('a'.repeat(60));
  await viewer.says(/too slow .* The format was detected instead/);
});

test('the export dialog takes a span of time', async ({ fathom }) => {
  const viewer = await fathom.open(TEXT);
  const out = fathom.scratch.path('part.log');
  await viewer.saveAs(out);
  await viewer.press('Control+s');
  await viewer.page.getByLabel('What').selectOption('span');
  await viewer.page.getByLabel('Since').fill('09:01');
  await viewer.page.getByLabel('Until').fill('09:10');
  await viewer.press('Enter');
  await viewer.says(/^Exported/);
  expect(readFileSync(out, 'utf8')).toBe(jsonl(TEXT.split('\n').slice(1, 6)));
});

test('a span that is exported from a table keeps its header', async ({ fathom }) => {
  const rows = ['time,user', '2024-05-14 09:00:00,ann', '2024-05-14 09:05:00,bob', '2024-05-14 09:10:00,cy'];
  const viewer = await fathom.open(jsonl(rows), [], 'visits.csv');
  const out = fathom.scratch.path('part.csv');
  await viewer.saveAs(out);
  await viewer.press('Control+s');
  await viewer.page.getByLabel('What').selectOption('span');
  await viewer.page.getByLabel('Since').fill('09:05');
  await viewer.press('Enter');
  await viewer.says(/^Exported/);
  expect(readFileSync(out, 'utf8')).toBe(jsonl([rows[0], rows[2], rows[3]]));
});

test('a drag in a formatted row takes all that it went over, and a search for its form says why it fails', async ({
  fathom,
}) => {
  const viewer = await fathom.open(jsonl(PINO));
  await viewer.drag(await viewer.point(2, 35), await viewer.point(2, 49));
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe('status":200,"msg":"went on');
  await viewer.find('user=bob');
  await viewer.button('Show raw lines').click();
  await expect(viewer.top).toHaveText(PINO[0]);
});

test('going to a line opens the fold that it is in', async ({ fathom }) => {
  const viewer = await fathom.open(TEXT);
  await viewer.press('Shift+Z');
  await expect(viewer.rows).toHaveCount(5);
  await viewer.goTo('4');
  await expect(viewer.current).toContainText('Pool.take');
});

test('columns follow a file that is rotated to another format', async ({ fathom }) => {
  const viewer = await fathom.open(jsonl(PINO), ['-f']);
  await viewer.press('c');
  const header = viewer.page.getByRole('group', { name: 'Columns' });
  await expect(header).toContainText('user');
  writeFileSync(viewer.path, `ts=${stamp(1)} level=warn msg=hi zone=eu\n`);
  await expect(header).toHaveText('tslevelmsgzone');
});

test('following goes on when a filter is added and its field is closed at once', async ({ fathom }) => {
  const viewer = await fathom.open(
    numbered(500, (n) => `line ${n} ${n % 2 ? 'odd' : 'even'}`),
    ['-f'],
  );
  await expect(viewer.bottom).toHaveText('line 500 even');
  await viewer.filter('odd');
  for (const n of [501, 503, 505]) {
    appendFileSync(viewer.path, `line ${n} odd\n`);
    await expect(viewer.bottom).toHaveText(`line ${n} odd`);
  }
});
