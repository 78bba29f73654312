import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';
import { START, STYLES } from '../support/many';

/** Entry n of all three is at second n: `api` has 1, 4, 7 and so on, `db` has 2, 5, 8, and `web` the rest. */
function threeLogs({ scratch }, folder = '.', count = 3000) {
  mkdirSync(scratch.path(folder), { recursive: true });
  return (
    [
      ['api.log', STYLES.utc],
      ['db.log', STYLES.east],
      ['web.jsonl', STYLES.json],
    ] as const
  ).map(([name, style], i) => {
    const line = (k: number) => {
      const n = 3 * k - 2 + i;
      return style(START + n * 1000, n % 1000 === 0 ? 'ERROR' : 'INFO', `entry ${n}.`);
    };
    return scratch.file(`${folder}/${name}`, numbered(count, line));
  });
}

const entry = (n: number) => new RegExp(`entry ${n}\\.`);
const labelOf = (row) => row.locator('.source-name');

test(
  'a merge scrolls, jumps, searches, filters, copies and exports as one file does',
  { tag: '@smoke' },
  async ({ fathom }) => {
    const paths = threeLogs(fathom);
    const viewer = await (await fathom.launch(['--merge', ...paths])).ready();
    await expect(viewer.tabs).toHaveText(['api + db + web']);
    await expect(viewer.status).toContainText('9,000 lines');
    for (const [i, label] of ['api', 'db', 'web'].entries()) {
      await expect(viewer.rows.nth(i)).toHaveText(entry(i + 1));
      await expect(labelOf(viewer.rows.nth(i))).toHaveAttribute('data-label', label);
    }
    await viewer.press('End');
    await expect(viewer.bottom).toHaveText(entry(9000));
    await viewer.goTo(new Date(START + 4_000_000).toISOString());
    await expect(viewer.target).toHaveText(entry(4000));
    await expect(viewer.target).toHaveAttribute('data-line', '4000');
    await expect(viewer.status).toContainText('api.logline 1,334');
    await viewer.press('e');
    await expect(viewer.current).toHaveText(entry(5000));
    await viewer.press('Control+c');
    await expect.poll(() => viewer.clipboard()).toContain('+02:00 [ERROR] entry 5000.');

    await viewer.find('entry 777');
    await expect(viewer.findBar).toContainText('of 11');
    await expect(viewer.current).toHaveText(entry(7770));
    await viewer.press('Escape', 'Shift+W');
    await expect(viewer.rows).toHaveText([1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => entry(n * 1000)));
    await expect(viewer.page.getByRole('slider', { name: /timeline/i })).toBeVisible();

    await viewer.saveAs(fathom.scratch.path('errors.log'));
    await viewer.press('Control+s');
    await viewer
      .button(/^Export/)
      .last()
      .click();
    await viewer.says(/errors\.log/);
    expect(readFileSync(fathom.scratch.path('errors.log'), 'utf8').match(/entry \d+/g)).toHaveLength(9);
  },
);

test('hiding a source, moving its clock or adding one keeps the place, and all comes back at the next start', async ({
  fathom,
}) => {
  fathom.ownProcess = true;
  const [api, db, web] = threeLogs(fathom);
  const viewer = await (await fathom.launch([web])).ready();
  fathom.run(['--merge', api, db], { env: { ...fathom.env, FATHOM_ELECTRON: process.env.FATHOM_ELECTRON } });
  await expect(viewer.tabs).toHaveText(['web.jsonl', 'api + db']);
  await expect(viewer.status).toContainText('6,000 lines');
  await viewer.goTo('2667');
  await expect(viewer.current).toHaveText(entry(4000));
  await viewer.press('b', 'Shift+O');
  await viewer.button('Add a file').click();
  await viewer.page.getByRole('menuitem', { name: 'web.jsonl' }).click();
  await expect(viewer.current).toHaveAttribute('data-line', '4000');
  await viewer.page.getByRole('checkbox', { name: 'db' }).click();
  await expect(viewer.current).toHaveAttribute('data-line', '2667');
  await viewer.page.getByLabel('Clock offset of web').fill('+1h');
  await viewer.press('Enter');
  await expect(viewer.current).toHaveAttribute('data-line', '1467');
  await expect(viewer.current).toHaveText(entry(4000));
  await expect(viewer.current).toHaveClass(/bookmarked/);
  const top = await viewer.top.textContent();
  await expect
    .poll(() => readFileSync(`${fathom.scratch.home}/session.json`, 'utf8').match(/3600000/g)?.length)
    .toBeGreaterThan(2);
  await viewer.quit();

  const again = await (await fathom.launch()).ready();
  await expect(again.tabs).toHaveText(['web.jsonl', 'api + db + web']);
  await expect(again.top).toHaveText(top!);
  await expect(again.status).toContainText('6,000 lines');
  await again.press('F2', 'o');
  await expect(again.tabs.last()).toHaveText('api.log');
  await expect(again.current).toHaveAttribute('data-line', '1334');
  await expect(again.current).toHaveClass(/bookmarked/);
});

test('open tabs merge, and a live merge shows each new line once, late ones too', async ({ fathom }) => {
  const paths = threeLogs(fathom, '.', 3);
  const notes = fathom.scratch.file('notes.txt', 'no time\n');
  const viewer = await (await fathom.launch([...paths, notes])).ready();
  await viewer.command('Merge the open tabs by time');
  await viewer.says('notes.txt has no timestamps');
  await expect(viewer.status).toContainText('3 files1 left out');
  await viewer.press('f');
  appendFileSync(paths[1], `${STYLES.east(START + 99_000, 'INFO', 'entry 10.')}\n`);
  await expect(viewer.bottom).toHaveText(entry(10));
  appendFileSync(paths[0], `${STYLES.utc(START, 'INFO', 'entry 11.')}\n`);
  await expect(viewer.rows).toHaveText(Array.from({ length: 11 }, (_, i) => entry(i + 1)));
  await expect(viewer.status).toContainText('11 lines');
});

test('a file offers its rotated parts, which come in above without moving the text', async ({ fathom }) => {
  const part = (name) => numbered(100_000, (n) => `${name} ${n}`);
  fathom.scratch.file('app.log.2.gz', gzipSync(part('oldest')));
  fathom.scratch.file('app.log.1', part('older'));
  const viewer = await fathom.open(part('live'), ['--at', '5']);
  await expect(viewer.top).toHaveText('live 2');
  await viewer.button('Add 2 rotated parts').click();
  await expect(viewer.tabs).toHaveText(['app.log (rotated)']);
  await expect(viewer.status).toContainText('300,000 lines');
  await expect(viewer.top).toHaveText('live 2');
  await expect(viewer.status).toContainText('app.logline 2');
  await viewer.goTo('100001');
  await expect(viewer.target).toHaveText('older 1');
  await expect(viewer.target.locator('.part-name')).toHaveAttribute('data-label', 'app.log.1');
  await viewer.press('Home');
  await expect(viewer.top).toHaveText('oldest 1');
});

test('a set that is rotated by copying and truncating keeps its old lines', async ({ fathom }) => {
  const viewer = await fathom.open('one\ntwo\n', ['--rotated', '--follow']);
  copyFileSync(viewer.path, `${viewer.path}.1`);
  writeFileSync(viewer.path, 'new\n');
  await expect(viewer.rows).toHaveText(['one', 'two', 'new']);
});

test('parts that are compressed while a set is open take the place of the deleted ones, and the selection stays', async ({
  fathom,
}) => {
  const part = (name) => numbered(300, (n) => `${name} ${n}`);
  fathom.scratch.file('app.log.1.gz', gzipSync(part('first')));
  const viewer = await fathom.open(part('second'), ['--rotated', '--follow', '--at', '400']);
  await expect(viewer.target).toHaveText('second 100');
  await viewer.press('Shift+ArrowDown', 'Shift+ArrowDown');
  renameSync(`${viewer.path}.1.gz`, `${viewer.path}.2.gz`);
  renameSync(viewer.path, `${viewer.path}.1`);
  writeFileSync(viewer.path, part('third'));
  await expect(viewer.status).toContainText('900 lines');
  writeFileSync(`${viewer.path}.1.gz`, gzipSync(part('second')));
  rmSync(`${viewer.path}.1`);
  await viewer.button('Let it go').click();
  await expect(viewer.status).toContainText('app.log.1.gzline 101');
  await expect(viewer.status).toContainText('900 lines');
  await viewer.press('Control+c');
  await expect.poll(() => viewer.clipboard()).toBe('second 100\nsecond 101\n');
});

test('a format that is chosen in a file’s own tab holds in a merge, and hiding all files keeps the place', async ({
  fathom,
}) => {
  const a = fathom.scratch.file(
    'a.log',
    numbered(200, (n) => STYLES.utc(START + n * 1000, 'INFO', `a${n}`)),
  );
  const b = fathom.scratch.file('b.log', Buffer.from(`${STYLES.utc(START + 100_500, 'INFO', 'caf\xe9')}\n`, 'latin1'));
  const viewer = await (await fathom.launch(['--merge', a, b, '--at', '101'])).ready();
  await expect(viewer.current).toContainText('café');
  await viewer.press('Shift+O');
  for (const name of ['a', 'b']) await viewer.page.getByRole('checkbox', { name, exact: true }).click();
  await viewer.says('No file is on show.');
  await viewer.page.getByRole('checkbox', { name: 'b', exact: true }).click();
  await expect(viewer.rows).toHaveCount(1);
  await viewer.page.getByRole('checkbox', { name: 'a', exact: true }).click();
  await expect(viewer.current).toHaveAttribute('data-line', '101');

  await viewer.command('Log format');
  await viewer.button('Open the line’s file').click();
  await expect(viewer.tabs.last()).toHaveText('b.log');
  await expect(viewer.rows).toHaveCount(1);
  await viewer.page.getByLabel('Encoding', { exact: true }).selectOption('windows-1251');
  await viewer.tabs.first().click();
  await expect(viewer.rows.filter({ hasText: 'cafй' })).toHaveCount(1);
});

test('a folder lists its logs with format and times, to search by file, to merge or to follow', async ({ fathom }) => {
  threeLogs(fathom, 'logs');
  symlinkSync(fathom.scratch.file('secret.log', 'secret\n'), fathom.scratch.path('logs/link.log'));
  const viewer = await fathom.browse(await fathom.serve(['logs']));
  const members = viewer.page.getByTestId('members').getByRole('listitem');
  await expect(members).toHaveText([
    /^api.log.*2024-05-14 09:58:31 – 12:28:28/,
    /^db.log.*11:58:32 – /,
    /^web.jsonl.*JSON/,
  ]);

  await viewer.button('Search all').click();
  await expect(viewer.findBar.getByRole('combobox').or(viewer.findBar.getByRole('textbox'))).toBeFocused();
  await viewer.type('ERROR');
  await expect(viewer.resultRows).toHaveText([1, 4, 7, 2, 5, 8, 3, 6, 9].map((n) => entry(n * 1000)));
  for (const row of [3, 6]) await expect(viewer.resultRows.nth(row)).toHaveClass(/part-start/);
  await expect(labelOf(viewer.resultRows.nth(4))).toHaveAttribute('data-label', 'db');

  await viewer.tabs.first().click();
  await viewer.page.getByLabel('Pick db.log').click();
  await viewer.page.getByLabel('Pick web.jsonl').click();
  await viewer.button('Merge 2').click();
  await expect(viewer.top).toHaveText(entry(2));

  await viewer.tabs.first().click();
  await viewer.button('Follow newest').click();
  await expect(viewer.bottom).toHaveText(entry(9000));
  fathom.scratch.file('logs/z.log', 'tomorrow\n');
  await expect(viewer.bottom).toHaveText('tomorrow');
});

test('a browser is offered no siblings that the command line did not name', async ({ fathom }) => {
  fathom.scratch.file('app.log.1', 'old\n');
  const viewer = await (await fathom.browse(await fathom.serve([fathom.scratch.file('app.log', 'new\n')]))).ready();
  await expect(viewer.status).toContainText('1 line');
  await expect(viewer.status).not.toContainText('rotated');
});

test('several files that are dropped low in the window are merged', async ({ fathom }) => {
  const files = threeLogs(fathom, '.', 5);
  const viewer = await fathom.launch();
  await viewer.says(/Drop a text file/);
  const devtools = await viewer.page.context().newCDPSession(viewer.page);
  const y = (await viewer.page.evaluate(() => innerHeight)) - 60;
  const drag = (type) =>
    devtools.send('Input.dispatchDragEvent', { type, x: 300, y, data: { items: [], files, dragOperationsMask: 1 } });
  await drag('dragEnter');
  await drag('dragOver');
  await viewer.says('Drop here to merge them by time');
  await drag('drop');
  await expect(viewer.tabs).toHaveText(['api + db + web']);
  await expect(viewer.rows).toHaveCount(15);
});

test('folds and the way back are carried to another layout', async ({ fathom }) => {
  const traced = (n) => `${STYLES.utc(START + n * 2000, 'ERROR', `a${n}.`)}\n\tat one\n\tat two`;
  const a = fathom.scratch.file('a.log', numbered(300, traced));
  const b = fathom.scratch.file(
    'b.log',
    numbered(300, (n) => STYLES.utc(START + n * 2000 + 1000, 'INFO', `b${n}.`)),
  );
  const viewer = await (await fathom.launch(['--merge', a, b])).ready();
  await viewer.goTo('401');
  await expect(viewer.current).toContainText('a101.');
  await viewer.press('z');
  await expect(viewer.viewport.locator('[data-line="402"]')).toHaveCount(0);
  await viewer.goTo('1001');
  await expect(viewer.current).toContainText('a251.');
  await viewer.press('Shift+O');
  await viewer.page.getByRole('checkbox', { name: 'b', exact: true }).click();
  await expect(viewer.current).toHaveAttribute('data-line', '751');
  await viewer.viewport.focus();
  await viewer.press('Alt+ArrowLeft');
  await expect(viewer.viewport.locator('[data-line="301"]')).toContainText('a101.');
  await expect(viewer.viewport.locator('[data-line="305"]')).toContainText('at one');
  await expect(viewer.viewport.locator('[data-line="302"]')).toHaveCount(0);
});

test('in a merge a rule alerts for new lines alone, also after a source has been hidden', async ({ fathom }) => {
  const line = (second, text) => `${STYLES.utc(START + second * 1000, 'INFO', text)}\n`;
  const paths = ['a', 'b', 'c'].map((name, i) => fathom.scratch.file(`${name}.log`, line(i, 'old PANIC')));
  const viewer = await (await fathom.launch([fathom.scratch.file('other.log', 'calm\n'), ...paths])).ready();
  await viewer.command('Merge the open tabs by time');
  await expect(viewer.rows).toHaveCount(3);
  await viewer.press('Shift+H');
  await viewer.button('Add a rule').click();
  await viewer.page.getByLabel('Text to highlight').fill('panic');
  await viewer.page.getByLabel('Alert').check();
  await viewer.press('Escape', 'Shift+O');
  await viewer.page.getByRole('checkbox', { name: 'c', exact: true }).click();
  await expect(viewer.rows).toHaveCount(2);
  await viewer.tabs.first().click();

  const mark = viewer.tabs.last().getByRole('img');
  appendFileSync(paths[2], line(8, 'hidden PANIC'));
  appendFileSync(paths[0], line(9, 'new PANIC'));
  await expect(mark).toHaveAccessibleName('1 new alert');
  appendFileSync(paths[1], line(-60, 'late PANIC'));
  await expect(mark).toHaveAccessibleName('2 new alerts');
});
