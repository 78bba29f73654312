import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compilePattern, literal } from '#shared/search/pattern';
import { EVERY_ENTRY, EVERY_LINE } from '#shared/api/query';
import { stripEscapes } from '#shared/text/escapes';
import { FilteredView } from '#engine/rows/filtered-view';
import { requiredLiterals } from '#engine/search/literals';
import { selectorOf } from '#engine/search/selector';
import { numbered } from '../../support/files';
import { selectedLines, openBytes, settledPage } from '../../support/memory';
import { anyFile, encode } from '../../support/model';
import { cases } from '../../support/seed';

const regex = (text, options = {}) => ({ ...literal(text), regex: true, ...options });
const matching = (...all) => ({ ...EVERY_LINE, all });

const { source: anyRegex } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { depthSize: 'small' },
    fc.constantFrom(
      ...'abkAK #é日É.',
      'ab',
      'ba',
      '\\\\',
      '\\|',
      '\\s',
      '\\w',
      '\\W',
      '[ab]',
      '[^a]',
      '[aé]',
      '😀',
      '31m',
    ),
    fc.tuple(fc.constantFrom('(', '(?:'), tie('source')).map(([open, inner]) => `${open}${inner})`),
  ),
  element: fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(tie('atom'), fc.constantFrom('', '', '', '', '?', '{2}', '{0}'))
        .map((parts) => parts.join('')),
    },
    { weight: 1, arbitrary: fc.constantFrom('^', '$', '\\b', '(?<!a)', '(?=b)', '(?!\\s)', 'a+', 'b*', '.*') },
  ),
  source: fc
    .array(
      fc.array(tie('element'), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('')),
      { minLength: 1, maxLength: 2 },
    )
    .map((parts) => parts.join('|')),
}));
const anyLiteral = fc
  .array(fc.constantFrom(...'abAk #|\\é日表É', 'ab', '31m'), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join(''));
const withFlags = (text, isRegex) =>
  fc.record({
    text,
    regex: fc.constant(isRegex),
    matchCase: fc.boolean(),
    wholeWord: fc.constantFrom(false, false, true),
  });
const anyPattern = fc.oneof(withFlags(anyRegex, true), withFlags(anyLiteral, false));
const patterns = (maxLength) => fc.array(anyPattern, { maxLength });
const anyQuery = fc.oneof(
  anyPattern.map((pattern) => matching(pattern)),
  fc.record({ all: patterns(2), any: patterns(2), none: patterns(1), rawEscapes: fc.boolean(), floor: fc.constant(0) }),
);
const FILES = anyFile(['\x1b[31m', '\x1b', 'A', 'K']);

function modelSelect(lines, { all, any, none, rawEscapes }) {
  return lines.filter(({ text }) => {
    const has = (pattern) => compilePattern(pattern).test(rawEscapes ? text : stripEscapes(text));
    return all.every(has) && !none.some(has) && (any.length === 0 || any.some(has));
  });
}

async function count(text, query) {
  const { scan } = text.search(query);
  await scan.completeBefore(scan.counts.length);
  return scan.counts.total;
}

describe('against a plain regex on each line', () => {
  test('the fast path selects the same lines', () =>
    fc.assert(
      fc.asyncProperty(FILES, anyQuery, async ({ bytes, choice, blockBytes, readLimit, lines }, query) => {
        const text = await openBytes(bytes, choice, { blockBytes }, readLimit);
        const expected = modelSelect(lines, query);
        expect(await selectedLines(text, query)).toEqual(
          expected.map(({ start, end, number }) => ({ start, end, line: number })),
        );
        expect(await count(text, query)).toBe(expected.length);
      }),
      cases(600),
    ));

  test('a literal is found in lines that are searched in pieces', () =>
    fc.assert(
      fc.asyncProperty(
        anyFile(),
        withFlags(anyLiteral, false),
        async ({ bytes, choice, blockBytes, lines }, pattern) => {
          const text = await openBytes(bytes, choice, {
            blockBytes: Math.min(16, blockBytes),
            regexLineBytes: 32,
            regexMatchBytes: 64,
          });
          const found = await selectedLines(text, matching(pattern));
          expect(found.map(({ start, end }) => [start, end])).toEqual(
            modelSelect(lines, matching(pattern)).map(({ start, end }) => [start, end]),
          );
        },
      ),
    ));

  test('next and previous visit every match', () =>
    fc.assert(
      fc.asyncProperty(
        anyFile(),
        fc.constantFrom('a', 'k', 'b ', '\\'),
        fc.constantFrom(32, 2 ** 20),
        async (file, word, regexLineBytes) => {
          const { bytes, choice, blockBytes, lines } = file;
          const text = await openBytes(bytes, choice, {
            blockBytes: Math.min(16, blockBytes),
            regexLineBytes,
            regexMatchBytes: 64,
          });
          const starts = lines.flatMap((line) =>
            [...line.text.matchAll(compilePattern(literal(word), 'g'))].map(
              ({ index }) => line.start + encode(line.text.slice(0, index), choice.encoding).length,
            ),
          );
          for (const direction of [1, -1] as const) {
            const visited: number[] = [];
            let hit = await text.search(matching(literal(word))).find(direction > 0 ? 0 : text.size, direction);
            for (
              ;
              hit && !hit.wrapped;
              hit = await text.search(matching(literal(word))).find(direction > 0 ? hit.end : hit.start, direction)
            )
              visited.push(hit.start);
            expect(direction > 0 ? visited : visited.reverse()).toEqual(starts);
          }
        },
      ),
    ));

  test('the filtered view shows the matching lines and their context, from any offset', () =>
    fc.assert(
      fc.asyncProperty(
        FILES,
        anyQuery,
        fc.nat(2),
        fc.nat(),
        async ({ bytes, choice, blockBytes, lines }, query, context, jump) => {
          const text = await openBytes(bytes, choice, { blockBytes, rowBytes: 24 });
          await Promise.all([count(text, query), text.lines.lineCount()]);
          const numbers = modelSelect(lines, query).map((line) => line.number);
          const shown = lines.filter((line) => numbers.some((number) => Math.abs(number - line.number) <= context));
          const page = await settledPage(
            text,
            jump % (bytes.length + 1),
            999,
            999,
            (measure) => new FilteredView(text, text.search(query), { context }, measure),
          );
          expect(page.rows.filter((row) => !row.continued).map((row) => [row.offset, row.line, !row.context])).toEqual(
            shown.map((line) => [line.start, line.number, numbers.includes(line.number)]),
          );
          expect(page.rows.map((row) => `${row.line}`).filter((line, i, all) => line !== all[i - 1])).toEqual(
            shown.map((line) => `${line.number}`),
          );
          expect(page.rows.map((row) => row.text).join('')).toBe(shown.map((line) => line.text).join(''));
          expect([page.atStart, page.atEnd]).toEqual([true, true]);
        },
      ),
    ));

  test('counts follow appends', () =>
    fc.assert(
      fc.asyncProperty(
        fc.stringMatching(/^[ab\n]{0,40}$/),
        fc.stringMatching(/^[ab\n]{1,20}$/),
        fc.constantFrom(1, 3, 7),
        async (old, added, blockBytes) => {
          const text = await openBytes(old, { lineEnding: 'lf' }, { blockBytes });
          const query = matching(regex('ab$'));
          await count(text, query);
          text.source.bytes = Buffer.from(old + added);
          text.invalidate({ start: old.length, end: text.size });
          expect(await count(text, query)).toBe((old + added).split('\n').filter((line) => line.endsWith('ab')).length);
        },
      ),
    ));
});

describe('cases', () => {
  const find = async (content, pattern, from = 0, direction: 1 | -1 = 1, choice = {}) =>
    (await openBytes(content, choice)).search(matching(pattern)).find(from, direction);

  test('a match that starts inside a near miss, and previous from the end', async () => {
    expect(await find('aaab', literal('aab'))).toEqual({ start: 1, end: 4, wrapped: false });
    expect((await find('abXab', literal('ab'), 5, -1))?.start).toBe(3);
    expect((await find('abXab', literal('ab'), 3, -1))?.start).toBe(0);
    expect(await find('abXab', literal('ab'), 0, -1)).toEqual({ start: 3, end: 5, wrapped: true });
  });

  test('a number far along one line', async () => {
    const line = numbered(50_000, String).replaceAll('\n', ' ');
    expect((await find(line, literal('49998')))?.start).toBe(line.indexOf('49998'));
  });

  test('a match after a long run of NULs, on the right line', async () => {
    const text = await openBytes(`a\n${'\0'.repeat(3_000_000)}needle\nb\nneedle\n`);
    expect((await selectedLines(text, matching(literal('needle')))).map((span) => span.line)).toEqual([2, 4]);
    expect((await text.search(matching(literal('needle'))).find(0, 1))?.start).toBe(3_000_002);
    expect(await text.search(matching(literal('needle'))).ordinal(3_000_011)).toBe(2);
  });

  test.each(['utf-8', 'utf-16le', 'windows-1252'])('é finds É in %s', async (encoding) => {
    expect(
      await find(encode('CAFÉ', encoding), { ...literal('é'), matchCase: false }, 0, 1, { encoding }),
    ).toBeDefined();
  });

  test('a backslash is not found inside a Shift_JIS character', async () => {
    expect(await find(encode('表', 'shift_jis'), literal('\\'), 0, 1, { encoding: 'shift_jis' })).toBeUndefined();
  });

  test('search sees the text as shown', async () => {
    expect(await find('\x1b[31mERROR\x1b[0m: disk', literal('ERROR: disk'))).toMatchObject({ start: 5, end: 20 });
    expect(await find('\x1b[31mERROR\x1b[0m: disk', literal('31m'))).toBeUndefined();
  });

  test('a pattern sees one line, without its ending', async () => {
    expect(await find('done\r\nx\r\n', regex('done$'))).toBeDefined();
    expect(await find('a\nb', regex('a\\s+b'))).toBeUndefined();
  });

  test('a pattern that matches nothing stops once in each line', async () => {
    expect((await find('ab\ncd\n', regex('x*'), 1))?.start).toBe(3);
    expect((await find('ab\ncd\n', regex('$'), 0))?.start).toBe(2);
  });

  test('a regex on a huge line keeps its anchors, and says so if it needs V8 there', async () => {
    const text = await openBytes(`start${'x'.repeat(3_000_000)}end\n`);
    const counts = await Promise.all(
      ['^start', 'xe.d$', '^x', 'x$', '^(s)(?!\\1)', '^(x)\\1'].map((source) => count(text, matching(regex(source)))),
    );
    expect(counts).toEqual([1, 1, 0, 0, 1, 0]);
    const limited = async (source) => {
      await count(text, matching(regex(source)));
      return text.search(matching(regex(source))).status().limited;
    };
    expect([await limited('^start'), await limited('^s.+d$'), await limited('^(x)\\1')]).toEqual([false, false, true]);
  });

  test('an invalid pattern is a sentence', async () => {
    await expect(find('a', regex('a)'))).rejects.toThrow(/^The pattern is not valid: unmatched '\)'\.$/);
  });

  test.each([1, 7, 1000])('warnings and above keep their stack traces, with blocks of %i bytes', async (blockBytes) => {
    const entries = ['INFO a', 'ERROR b\n  at one\nCaused by: INFO two', 'DEBUG c\n  more', 'WARN d', 'no level'];
    const text = await openBytes(entries.map((entry) => `2024-05-01 10:00:00 ${entry}\n`).join(''), {}, { blockBytes });
    const lines = async (test) =>
      (
        await selectedLines(text, await selectorOf(text.log, { ...EVERY_LINE, entry: { ...EVERY_ENTRY, ...test } }))
      ).map((span) => span.line);
    expect(await lines({ level: 'warning' })).toEqual([2, 3, 4, 7]);
    expect(await lines({ level: 'error', firstLine: true })).toEqual([2]);
  });
});

describe('literal extraction', () => {
  const extract = (source) => requiredLiterals(regex(source), true, () => true);

  test.each([
    ['colou?r', ['color', 'colour'], true],
    ['fail(ed|ure)?', ['fail'], true],
    ['https?://\\S+', ['http'], false],
    ['a|bb|ccc', ['a', 'bb', 'ccc'], true],
    ['\\d+ timeout after \\d+', [' timeout after '], false],
    ['^(GET|POST) /api', ['GET /api', 'POST /api'], false],
  ])('%s', (source, options, exact) => expect(extract(source)).toEqual({ options, exact }));

  test.each(['x*', 'a|', '\\d+', '(a)?', '[^a]'])('%s has none', (source) => expect(extract(source)).toBeUndefined());

  test('never throws, whatever the pattern', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^[ab()[\]{}|*+?\\^$.,<>=!:k1-]{0,30}$/), (source) => void extract(source)),
    );
    expect(extract(`${'('.repeat(2000)}a${')'.repeat(2000)}`)?.options ?? ['a']).toEqual(['a']);
  });
});
