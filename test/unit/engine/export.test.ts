import fc from 'fast-check';
import { readFileSync, readdirSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { literal } from '#shared/search/pattern';
import { EVERY_LINE } from '#shared/api/query';
import { stripEscapes } from '#shared/text/escapes';
import { copyHex, copyText } from '#engine/export/copy';
import { Export } from '#engine/export/export';
import { exportToFiles } from '#engine/export/file-sink';
import { Scratch, numbered } from '../../support/files';
import { openBytes, shownLines } from '../../support/memory';
import { anyFile, encode } from '../../support/model';
import { cases } from '../../support/seed';

let scratch: Scratch;
beforeEach(() => void (scratch = new Scratch()));
afterEach(() => scratch.remove());

const jobOf = (text, spec) => new Export(text, { range: { start: 0, end: text.size }, conversion: {}, ...spec });
const filterFor = (word, context = 0) => ({ query: { ...EVERY_LINE, all: [literal(word)] }, context });

async function exported(text, spec = {}) {
  const parts: Buffer[] = [];
  await jobOf(text, spec).run({ write: async (bytes) => void parts.push(Buffer.from(bytes)) }, {});
  return Buffer.concat(parts);
}

test('conversions combine, and agree with converting the whole text at once', () =>
  fc.assert(
    fc.asyncProperty(anyFile(['\x1b[1m']), async ({ bytes, choice, blockBytes, lines }) => {
      const text = await openBytes(bytes, choice, { blockBytes, rowBytes: 48 });
      const conversion = {
        encoding: 'utf-8',
        lineEnding: 'crlf',
        stripAnsi: true,
        replacements: [
          ['bab', 'tiger'],
          ['k', ''],
        ],
      };
      const model = lines.map(
        (line) => stripEscapes(line.text).replaceAll('bab', 'tiger').replaceAll('k', '') + (line.ending && '\r\n'),
      );
      expect((await exported(text, { conversion })).toString()).toBe(model.join(''));
      expect(await exported(text)).toEqual(bytes);
    }),
  ));

test('parts end at line ends, are as full as they can be, and join up to the whole', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(120), { minLength: 1, maxLength: 20 }),
      fc.integer({ min: 1, max: 150 }),
      fc.boolean(),
      async (lengths, splitBytes, convert) => {
        const lines = lengths.map((length) => `${'x'.repeat(length)}\n`);
        const model = [''];
        for (const line of lines) {
          if (model.at(-1) && model.at(-1)!.length + line.length > splitBytes) model.push('');
          model[model.length - 1] += line;
        }
        const job = jobOf(await openBytes(lines.join(''), {}, { blockBytes: 7, rowBytes: 12 }), {
          marksLines: true,
          conversion: { stripAnsi: convert },
        });
        const paths = await exportToFiles(
          job,
          { path: scratch.path('out.log'), force: true, splitBytes, protectedFiles: [] },
          {},
        );
        expect(paths.map((path) => readFileSync(path, 'utf8'))).toEqual(model);
        expect(paths[0]).toBe(scratch.path('out.0001.log'));
      },
    ),
    cases(60),
  ));

test.each([
  ['<rec\r\nords\r\n/>', { unwrap: 4 }, '<records/>'],
  ['abcd\nef\nghij\nk\n', { unwrap: 4 }, 'abcdef\nghijk\n'],
  ['a\x01b\t\x1b[1mc\0\n', { stripControls: true }, 'ab\t\x1b[1mc\n'],
  ['a\r\nb\n', { replacements: [['a', '$&']] }, '$&\r\nb\n'],
])('%j with %j', async (content, conversion, result) => {
  expect((await exported(await openBytes(content), { conversion })).toString()).toBe(result);
});

test('unwrapping mends a character that the exporter cut', async () => {
  const text = await openBytes(Buffer.from('caf\xc3\n\xa9!\n', 'latin1'), { encoding: 'utf-8' });
  expect((await exported(text, { conversion: { unwrap: 4, encoding: 'windows-1252' } })).toString('latin1')).toBe(
    'café!\n',
  );
});

test('bad bytes survive a conversion that keeps the encoding, and are reported by one that does not', async () => {
  const text = await openBytes(Buffer.from('a\xff\xe6\x97b\xef\xbf\xbd\r\n', 'latin1'), { encoding: 'utf-8' });
  expect((await exported(text, { conversion: { lineEnding: 'lf' } })).toString('latin1')).toBe(
    'a\xff\xe6\x97b\xef\xbf\xbd\n',
  );
  const job = jobOf(text, { conversion: { encoding: 'utf-16le' } });
  await job.run({ write: async () => undefined }, {});
  expect(job.warning).toMatch(/^3 bytes/);
});

test('a character that the target lacks names its line', async () => {
  const text = await openBytes('a?\né\nb 日\n');
  await expect(exported(text, { conversion: { encoding: 'latin1' } })).rejects.toThrow(
    'Cannot export line 3: it holds U+65E5 (日), which iso-8859-1 lacks.',
  );
});

test('the matches of a UTF-16LE file reopen as the same text', async () => {
  const text = await openBytes(encode('\ufeffone\r\n日本 hit\r\ntwo\r\nhit é\r\n', 'utf-16le'));
  expect(await shownLines(await exported(text, { filter: filterFor('hit') }))).toEqual(['日本 hit', 'hit é']);
});

test.each([
  ['is cancelled', (_text, controller) => controller.abort(), /Cancelled/],
  ['loses its source', (text) => (text.source.bytes = Buffer.alloc(10)), /truncated/],
])('an export that %s leaves the old target and no temporary file', async (_, interrupt, message) => {
  const text = await openBytes(numbered(1_000_000));
  const controller = new AbortController();
  const destination = { path: scratch.file('out.log', 'old'), force: true, protectedFiles: [] };
  const control = { signal: controller.signal, onProgress: () => interrupt(text, controller) };
  await expect(exportToFiles(jobOf(text, {}), destination, control)).rejects.toThrow(message);
  expect([readdirSync(scratch.folder), readFileSync(destination.path, 'utf8')]).toEqual([['out.log'], 'old']);
});

test('copy gives exactly the text', async () => {
  const copy = async (content, start, end, options = {}, filter?) =>
    copyText(
      await openBytes(content),
      { range: { start, end }, filter },
      { numbered: false, rawEscapes: false, ...options },
    );
  expect(await copy('abc日本語def', 6, 13)).toBe('本語d');
  expect(await copy('a\0b\nc', 0, 5)).toBe('a\0b\nc');
  expect(await copy('a\r\n\x1b[1mb\r\nc', 3, 99, { numbered: true })).toBe('2:b\r\n3:c');
  expect(await copy('xa1\nb\nc\nd\na2\na3\n', 1, 12, { numbered: true }, filterFor('a', 1))).toBe(
    '1:a1\n2:b\n4:d\n5:a2',
  );
  await expect(copy('x'.repeat(17 * 2 ** 20), 0, Infinity)).rejects.toMatchObject({ code: 'too-large' });
  expect(await copyHex(await openBytes('0123456789abcdefgh'), { start: 14, end: 18 })).toBe('65 66\n67 68');
});

test('a filtered copy reports its progress, and can be cancelled on the way', async () => {
  const text = await openBytes(numbered(500), {}, { blockBytes: 16 });
  const selection = { range: { start: 0, end: text.size }, filter: filterFor('line 49', 0) };
  const copy = (options) => copyText(text, selection, { numbered: false, rawEscapes: false, ...options });
  const shares: number[] = [];
  expect(await copy({ onProgress: (share) => shares.push(share) })).toBe(`line 49\n${numbered(10, undefined, 490)}`);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect([shares[0] < 0.1, shares.at(-1)]).toEqual([true, 1]);

  const controller = new AbortController();
  const cancelled = copy({ signal: controller.signal, onProgress: () => controller.abort() });
  await expect(cancelled).rejects.toMatchObject({ code: 'cancelled' });
});
