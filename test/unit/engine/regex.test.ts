import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EVERY_LINE } from '#shared/api/query';
import { compilePattern, literal, patternProblem } from '#shared/search/pattern';
import { stripEscapes } from '#shared/text/escapes';
import { Term } from '#engine/search/term';
import { charsetOf } from '#engine/text/charsets';
import { openBytes } from '../../support/memory';
import { seededRandom } from '../../support/random';
import { CHARACTERS, anyRegularPattern } from '../../support/regex';
import { cases } from '../../support/seed';

const patterns = anyRegularPattern.filter((pattern) => !patternProblem(pattern));
const regex = (text) => ({ ...literal(text), regex: true });
const termOf = (pattern) => new Term(pattern, { charset: charsetOf('utf-8'), rawEscapes: false, checkIn: () => {} });

const anyText = fc.array(fc.constantFrom(...CHARACTERS), { maxLength: 8 }).map((parts) => parts.join(''));
const BAD_BYTES = [[0x80], [0xc3], [0xe6, 0x97], [0xf0, 0x9f, 0x98], [0xc0, 0xaf], [0xed, 0xa0, 0x80], [0xff], [0]];
const ESCAPES = ['\x1b[1;31m', '\x1b', '\x1b[', '\x1b]0;a\x07', '\x1b(B', '\x1b[ q'];
const anyBytes = fc
  .array(fc.constantFrom(...[...CHARACTERS, ...CHARACTERS, ...ESCAPES, ...BAD_BYTES].map((one) => Buffer.from(one))), {
    maxLength: 9,
  })
  // On a longer line V8 takes seconds over some of these patterns.
  .map((parts) => Buffer.concat(parts).subarray(0, 14));

async function selected(text, pattern, rawEscapes = false) {
  const search = text.search({ ...EVERY_LINE, all: [pattern], rawEscapes });
  const starts: number[] = [];
  for await (const spans of search.lines(0, 1, { expected: 999 })) starts.push(...spans.map(({ start }) => start));
  expect(search.status().limited).toBe(false);
  return starts;
}

describe('the automaton gives what V8 gives', () => {
  test('for whether a text matches, and for where', () =>
    fc.assert(
      fc.property(patterns, fc.array(anyText, { minLength: 8 }), (pattern, texts) => {
        // The group keeps even a simple pattern away from V8.
        const term = termOf({ ...pattern, text: `(${pattern.text})` });
        expect(term.automaton).toBeDefined();
        for (const text of texts) {
          const expected = [...text.matchAll(compilePattern(pattern, 'g'))];
          expect([text, term.test(text)]).toEqual([text, expected.length > 0]);
          // An empty match between the halves of a character has no place in a file.
          expect([text, term.matches(text)]).toEqual([
            text,
            expected
              .filter(({ index }) => !term.regex.unicode || !/[\udc00-\udfff]/.test(text[index] ?? ''))
              .map(({ index, 0: match }) => ({ start: index, end: index + match.length })),
          ]);
        }
      }),
      cases(1500),
    ));

  test('for the lines of a file, with bad bytes and escapes, whole or in pieces', () =>
    fc.assert(
      fc.asyncProperty(
        patterns,
        fc.array(anyBytes, { minLength: 1, maxLength: 30, size: 'max' }),
        fc.constantFrom('utf-8', 'utf-8', 'utf-8', 'windows-1251', 'euc-jp'),
        fc.constantFrom(
          { blockBytes: 90 },
          { blockBytes: 4000 },
          { blockBytes: 3, regexLineBytes: 8, regexMatchBytes: 64 },
        ),
        fc.boolean(),
        async (pattern, lines, encoding, geometry, rawEscapes) => {
          // Each line comes twice, since the kernel goes on by itself only where the steps are known.
          const ended = [...lines, ...lines].map((line) => Buffer.concat([line, Buffer.from('\n')]));
          const text = await openBytes(Buffer.concat(ended), { encoding }, geometry);
          const compiled = compilePattern(pattern);
          let offset = 0;
          const expected = ended.flatMap((line) => {
            const shown = charsetOf(encoding)
              .decode(line)
              .replace(/\r?\n$/, '');
            offset += line.length;
            return compiled.test(rawEscapes ? shown : stripEscapes(shown)) ? offset - line.length : [];
          });
          expect(await selected(text, pattern, rawEscapes)).toEqual(expected);
        },
      ),
      cases(750),
    ));

  test.each(['(a|b)*a[ab]{17}c', 'a[ab]{17}c'])('for %s, whose states do not fit in memory', async (source) => {
    const random = seededRandom(7);
    const lines = Array.from(
      { length: 2500 },
      () => `${Array.from({ length: 60 }, () => 'ab'[+(random() < 0.5)]).join('')}c`,
    );
    const text = await openBytes(`${lines.join('\n')}\n`);
    expect(await selected(text, regex(source))).toEqual(
      lines.flatMap((line, i) => (line.at(-19) === 'a' ? 62 * i : [])),
    );
  });
});

describe('cases', () => {
  test.each(['(a+)+$', '(a|a)*$', '(.*)*a$', '^(\\w+\\s?)+$|a+$'])(
    '%s answers, and finds its match',
    async (source) => {
      const text = await openBytes(`${'a'.repeat(5000)}!\n${'a'.repeat(5000)}!aa\n`);
      const hit = await text.search({ ...EVERY_LINE, all: [regex(source)] }).find(5002, 1);
      expect(hit?.end).toBe(10_005);
    },
  );

  test.each(['utf-8', 'utf-16le'])('a match of megabytes is found from both sides, in %s', async (encoding) => {
    const line = `${'y'.repeat(700_000)}<${'é'.repeat(2_000_000)}>${'y'.repeat(700_000)}`;
    const text = await openBytes(Buffer.from(`${line}\n`, encoding as never), { encoding });
    const [start, end] = [700_000, 2_700_002].map((index) =>
      Buffer.byteLength(line.slice(0, index), encoding as never),
    );
    const search = text.search({ ...EVERY_LINE, all: [regex('<.+?>')] });
    expect(await search.find(0, 1)).toEqual({ start, end, wrapped: false });
    expect(await search.find(text.size, -1)).toEqual({ start, end, wrapped: false });
    expect(await selected(text, regex('^y+<[^y]+>y+$'))).toEqual([0]);
    expect(await selected(text, regex('<.+<'))).toEqual([]);
  });

  test.each(['(a)\\1', '(?=ab)', '(?<!a+)b', '(a{200}){200}'])('%s is left to V8', (source) =>
    expect(termOf(regex(source)).automaton).toBeUndefined(),
  );

  test.each([
    ['ошибка', 'ОШИБКА ᲂшибка Ошибка'],
    ['disk', 'DISK diſk disK'],
    ['σ', 'Σ ς σ'],
  ])('%s is found in each of its cases', async (word, forms) => {
    const text = await openBytes(`${forms.replaceAll(' ', '\n')}\nother\n`);
    expect(await selected(text, { ...regex(word), matchCase: false })).toHaveLength(3);
  });
});
