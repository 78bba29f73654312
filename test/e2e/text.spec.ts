import iconv from 'iconv-lite';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

test('a guessed encoding is marked, and changing it keeps the place', async ({ fathom }) => {
  const prose = (n) => `${n} Съешь же ещё этих мягких французских булок, да выпей чаю`;
  const viewer = await fathom.open(iconv.encode(numbered(500, prose), 'windows-1251'), ['--at', '300']);
  await expect(viewer.target).toHaveText(prose(300));
  await expect(viewer.status).toContainText('Windows-1251 (guess)');
  await viewer.page.getByLabel('Encoding').selectOption('windows-1252');
  await expect(viewer.target).toContainText('300 Ñúåøü');
  await expect(viewer.status).not.toContainText('guess');
});

test('line endings and records are set in a dialog, and shown on request', async ({ fathom }) => {
  const viewer = await fathom.open('a\nb#####c\r\n');
  await expect(viewer.rows).toHaveText(['a', 'b#####c']);
  await viewer.press('s');
  await expect(viewer.bottom.locator('.line')).toHaveAttribute('data-ending', 'CRLF');

  const choose = async (kind, field, value) => {
    await viewer.command('Encoding and line ending');
    await viewer.page.getByRole('dialog').getByRole('combobox', { name: 'Line ending' }).selectOption(kind);
    await viewer.page.getByRole('textbox', { name: field }).fill(value);
    await viewer.button('Apply').click();
  };
  await choose('custom', 'Text', '#####');
  await expect(viewer.rows).toHaveText(['a␊b', 'c␍␊']);
  await choose('records', 'Record size', '4');
  await expect(viewer.rows).toHaveText(['a␊b#', '####', 'c␍␊']);
  await choose('custom', 'Text', '\\q');
  await viewer.says('"\\q" is not an escape');
});

test('controls get marks, colours are drawn, and the raw codes can be shown', async ({ fathom }) => {
  const viewer = await fathom.open('a\x01b\u202ec\n\x1b[31mred\x1b[0m \x1b]0;title\x07\x1b[2Jplain\n');
  await viewer.command('Theme: light');
  await expect(viewer.rows).toHaveText(['a␁b\ufffdc', 'red plain']);
  await expect(viewer.top.locator('[data-label=RLO]')).toBeVisible();
  await expect(viewer.bottom.getByText('red', { exact: true })).toHaveCSS('color', 'rgb(189, 37, 48)');
  await viewer.press('a');
  await expect(viewer.bottom).toHaveText('␛[31mred␛[0m ␛]0;title␇␛[2Jplain');
});

test('tabs, CJK and emoji line up', async ({ fathom }) => {
  const viewer = await fathom.open('12345678|\n日本語の|\n😀👨‍👩‍👧🇩🇪e\u0301é|\na\t|\n');
  const widths = await viewer.viewport
    .locator('.line')
    .evaluateAll((lines) => lines.map((line) => Math.round(line.getBoundingClientRect().width)));
  expect(widths).toEqual([72, 72, 72, 72]);
});

test('a line of 1 GB opens, has one number, and every part can be reached', async ({ fathom }) => {
  const line = Buffer.alloc(2 ** 30, 'abcdefg ');
  line.write('MIDDLE', 2 ** 29);
  line.write('THE END', 2 ** 30 - 7);
  const viewer = await fathom.open(line);
  await viewer.press('5');
  await expect(viewer.target).toContainText(/^MIDDLE/);
  await expect(viewer.bottom).toHaveAttribute('data-line', '1');
  await expect(viewer.bottom).toHaveClass(/continued/);
  await viewer.press('w', 'End');
  await expect(viewer.bottom.locator('.line').last()).toContainText('THE END');
  await expect(viewer.bottom.locator('.line').last()).toBeInViewport();
});

test('wrap keeps the place, and scrolls through a line that is taller than the window', async ({ fathom }) => {
  const tall = Array.from({ length: 700 }, (_, i) => `w${i}`).join(' ');
  const viewer = await fathom.open(`${numbered(100)}${tall}\n${numbered(100)}`, ['--at', '101']);
  await viewer.resize(600, 400);
  await viewer.press('w');
  const lines = viewer.current.locator('.line');
  await expect.poll(() => lines.count()).toBeGreaterThan(40);
  expect((await lines.allTextContents()).join('')).toBe(tall);
  await expect(lines.last()).not.toBeInViewport();
  await viewer.press(...Array((await lines.count()) + 2).fill('ArrowDown'));
  expect((await lines.last().boundingBox())!.y).toBe((await viewer.viewport.boundingBox())!.y);
  await viewer.press('w');
  await expect(lines).toHaveCount(1);
  await expect(viewer.current).toHaveAttribute('data-line', '101');
});

test('a binary file is offered in hex, and any file switches to hex at the same place', async ({ fathom }) => {
  const binary = Buffer.from(Array.from({ length: 4096 }, (_, i) => (i * 7) % 256));
  const text = fathom.scratch.file(
    'text.log',
    numbered(1000, (n) => String(n).padStart(15, '0')),
  );
  const viewer = await fathom.open(binary, [text]);
  await viewer.button('Show as hex').click();
  await expect(viewer.top).toHaveText('00 07 0e 15 1c 23 2a 31 38 3f 46 4d 54 5b 62 69 ·····#*18?FMT[bi');

  await viewer.tabs.first().click();
  await expect(viewer.top).toHaveText('000000000000001');
  await viewer.press('5', 'x');
  await expect(viewer.target).toContainText('35 30 31 0a 000000000000501·');
  await expect(viewer.target.locator('.gutter')).toHaveAttribute('data-label', '00001f40');
  await viewer.press('x');
  await expect(viewer.target).toHaveText('000000000000501');
});

test('accents that lie between the samples are found without being looked at', async ({ fathom }) => {
  const filler = numbered(60_000);
  const viewer = await fathom.open(
    Buffer.from(`${filler}user Müller\n${filler}`.repeat(3) + filler + filler, 'latin1'),
  );
  await viewer.find('Müller');
  await expect(viewer.findBar).toContainText('1 of 3');
  await expect(viewer.current).toHaveText('user Müller');
  await expect(viewer.status).toContainText('Windows-1252 (guess)');
});

test('a file in two encodings says so, and offers the other', async ({ fathom }) => {
  const wide = Buffer.from(
    numbered(5, (n) => `later part ${n}`),
    'utf16le',
  );
  const viewer = await fathom.open(Buffer.concat([Buffer.from(numbered(4000)), wide]));
  await viewer.says('app.log mixes UTF-8 and UTF-16');
  await viewer.find('later part');
  await expect(viewer.findBar).toContainText('No matches in the UTF-8 text');
  await viewer.button(/Read as UTF-16/).click();
  await expect(viewer.findBar).toContainText('5 matching lines');
});
