import { appendFileSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

const stamp = (seconds) => new Date(Date.UTC(2024, 4, 1, 10, 0, seconds)).toISOString().slice(0, 19).replace('T', ' ');

test('a time is reached by the go-to box, by --at and on the timeline, and shows under the thumb', async ({
  fathom,
}) => {
  const viewer = await fathom.open(
    numbered(36_000, (n) => `${stamp(n - 1)} INFO tick`),
    ['--at', '2024-05-01 12:00'],
  );
  await expect(viewer.target).toContainText('12:00:00');
  await viewer.goTo('10:03:20');
  await expect(viewer.target).toContainText('10:03:20');
  await viewer.page.getByTestId('timeline').click();
  await expect(viewer.target).toContainText(/14:59|15:00/);
  await viewer.page.locator('.thumb').first().hover();
  await viewer.page.mouse.down();
  await expect(viewer.page.locator('.thumb-tip')).toContainText(/2024-05-01 (14:59|15:00)/);
  await viewer.page.mouse.up();
  await viewer.find('19:5');
  await expect(viewer.page.locator('.timeline-hits')).toHaveAttribute('d', /^M/);
});

test('errors are one key away, warnings keep their stack traces, and pauses stand out', async ({ fathom }) => {
  const entries = [
    ...Array.from({ length: 100 }, (_, i) => `${stamp(i)} INFO fine`),
    `${stamp(100)} ERROR broke\n  at main`,
    `${stamp(101)} INFO no error here`,
    `${stamp(701)} WARN slow`,
    `${stamp(702)} ERROR again`,
  ];
  const viewer = await fathom.open(`${entries.join('\n')}\n`);
  await viewer.press('e');
  await expect(viewer.current).toContainText('ERROR broke');
  await expect(viewer.current.locator('.level-error')).toHaveText('ERROR');
  await expect(viewer.current.locator('.muted')).toHaveText(stamp(100));
  await viewer.press('e');
  await expect(viewer.current).toContainText('ERROR again');
  await viewer.press('Shift+E');
  await expect(viewer.current).toContainText('ERROR broke');
  await viewer.press('p');
  await expect(viewer.viewport.locator('.pause .gutter')).toHaveAttribute('data-gap', '+10.0m');
  await viewer.button('Warnings and above').click();
  await expect(viewer.rows).toHaveText([/broke/, /at main/, /slow/, /again/]);
});

test('an ambiguous order of day and month is said, and can be switched', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(50, (n) => `03/04/2024 10:${String(n).padStart(2, '0')}:00 tick`));
  await expect(viewer.page.getByTestId('timeline')).toHaveAccessibleName(/2024-03-04/);
  await viewer.button('Month/day assumed').click();
  await expect(viewer.page.getByTestId('timeline')).toHaveAccessibleName(/2024-04-03/);
  await expect(viewer.button('Day/month')).toBeVisible();
});

test('the details panel shows JSON as a tree, with exact digits to copy or filter for', async ({ fathom }) => {
  const viewer = await fathom.open(
    'INFO got {"id":12345678901234567890,"user":{"n":1}}\nINFO got {"user":{"n":12}}\nINFO got {"n":1} {"b":2}\n',
  );
  await viewer.press('d');
  const trees = viewer.page.getByRole('list', { name: 'JSON' });
  await viewer.button('Copy id').click();
  await expect.poll(() => viewer.clipboard()).toBe('12345678901234567890');
  await viewer.button('Filter for this n').click();
  await expect(viewer.rows).toHaveCount(2);
  await viewer.button(/^user/).click();
  await expect(trees).not.toContainText('n: 1');
  await viewer.bottom.click();
  await expect(trees).toHaveCount(2);
});

test('the column view aligns, keeps its header, hides, resizes, searches and follows', async ({ fathom }) => {
  const viewer = await fathom.open(
    `one;two;three\na;"b;c";d\ntorn; row\n${numbered(500, (n) => `${n};x;y`)}`,
    [],
    'data.csv',
  );
  await viewer.press('r');
  const header = viewer.page.getByRole('group', { name: 'Columns' });
  await expect(header).toHaveText('onetwothree');
  await expect(viewer.page.getByRole('img', { name: 'Character ruler' })).toContainText('102030');
  const left = async (locator) => (await locator.boundingBox())!.x;
  const cell = viewer.top.getByText('d', { exact: true });
  expect(await left(cell)).toBe(await left(viewer.button('three')));
  await expect(viewer.rows.nth(1)).toHaveText('torn; row');

  const before = await left(cell);
  const grip = (await header.getByTitle('Drag to resize').first().boundingBox())!;
  await viewer.drag([grip.x + 4, grip.y + 8], [grip.x + 84, grip.y + 8]);
  await expect.poll(() => left(cell)).toBe(before + 80);
  await viewer.button('two').click();
  await viewer.page.getByRole('menuitem', { name: 'Hide column' }).click();
  await expect(viewer.top).toHaveText('ad');

  await viewer.find('b;c');
  await expect(viewer.current).toHaveText('a;"b;c";d');
  await viewer.find('499');
  await expect(viewer.current.locator('.hit')).toBeVisible();
  await viewer.press('Escape', 'f');
  appendFileSync(viewer.path, 'p;q;r\n');
  await expect(viewer.bottom).toHaveText('pr');
  await expect(header).toHaveText('onethree');
});

test('columns come from JSON Lines, and from a typed delimiter', async ({ fathom }) => {
  const json = fathom.scratch.file('app.jsonl', '{"a":1,"msg":"hi"}\n{"msg":"yo"}\n');
  const viewer = await fathom.open("k'@'v\n1'@'2\n", [json]);
  await viewer.press('c');
  await viewer.page.getByRole('textbox', { name: 'Delimiter' }).fill("'@'");
  await viewer.press('Enter');
  await expect(viewer.page.locator('.column-header')).toContainText('kv');
  await expect(viewer.rows).toHaveText(['12']);
  await viewer.tabs.first().click();
  await expect(viewer.top).toContainText('msg');
  await viewer.press('c');
  await expect(viewer.rows).toHaveText(['1hi', 'yo']);
});
