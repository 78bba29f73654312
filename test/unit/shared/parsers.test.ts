import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { describeTable, detectColumns, splitCells } from '#shared/log/columns';
import { detectClock } from '#shared/log/detect-clock';
import { findJson, sourceOf } from '#shared/log/json';
import { readLevel } from '#shared/log/level';
import { TIME_FORMATS } from '#shared/log/time-formats';
import { plainClock, readStamp } from '#shared/log/timestamp';
import { byteAtPercent, parsePosition } from '#shared/api/position';
import { formatEstimate, formatSize, parseSize } from '#shared/quantities';
import { compilePattern } from '#shared/search/pattern';
import { shellQuote } from '#shared/shell-quote';
import { findEscapes, safeForTerminal, stripEscapes } from '#shared/text/escapes';
import { unescapeText } from '#shared/text/format';
import { requiredLiterals } from '#engine/search/literals';

const madeOf = (...parts) =>
  fc
    .array(fc.oneof({ arbitrary: fc.constantFrom(...parts), weight: 9 }, fc.string({ maxLength: 2 })), {
      maxLength: 24,
    })
    .map((all) => all.join(''));
const check = (arbitrary, predicate) => fc.assert(fc.property(arbitrary, predicate), { numRuns: 2000 });

/** The result, or nothing if the input was refused with a sentence. Any other error fails the test. */
function unlessRefused(parse) {
  try {
    return parse();
  } catch (error) {
    expect(error).toBeInstanceOf(FathomError);
    return undefined;
  }
}

describe('fuzzing', () => {
  test('a position or a size is finite, or refused', () => {
    check(madeOf('1', '0', '99', '2024', '%', '@', '0x', '-', ':', '.', ',', ' ', 'T', 'Z', 'K'), (text) => {
      const values = [
        ...Object.values(unlessRefused(() => parsePosition(text)) ?? {}),
        unlessRefused(() => parseSize(text)),
      ];
      expect(values.filter((value) => typeof value === 'number' && !Number.isFinite(value))).toEqual([]);
    });
  });

  test('a timestamp or a level lies within its line', () => {
    const line = madeOf(
      '2024',
      '05',
      '31',
      '99',
      '-',
      '/',
      ':',
      ' ',
      'T',
      '.',
      ',',
      'Z',
      '+02:00',
      'Feb',
      '[',
      '1714557600',
      '"time":"',
      'ERROR',
      'level=',
      '2024-02-30 ',
      '10:03:20',
    );
    check(line, (text) => {
      detectClock([text, text], 0);
      for (const found of [readLevel(text), ...TIME_FORMATS.map(({ name }) => readStamp(text, plainClock(name)))]) {
        if (!found) continue;
        expect(found.start >= 0 && found.start < found.end && found.end <= text.length).toBe(true);
        if ('time' in found) expect(new Date(found.time).getTime()).not.toBeNaN();
      }
    });
  });

  test('escapes are found and stripped alike, and none but a colour reaches a terminal', () => {
    check(madeOf('\x1b', '\x1b[', '\x1b]', '31', ';', 'm', 'J', '\x07', '\\', '\x9b', 'a', '\\x', '\\u'), (text) => {
      const removed = findEscapes(text).reduce((sum, { start, end }) => sum + end - start, 0);
      expect(stripEscapes(text)).toHaveLength(text.length - removed);
      expect(safeForTerminal(text).replace(/\x1b\[[\d;:]*m/g, '')).not.toMatch(/[\0-\x08\x0a-\x1f\x7f-\x9f]/);
      unlessRefused(() => unescapeText(text));
    });
  });

  test('every match of a pattern contains one of its required literals', () => {
    const source = madeOf(
      'a',
      'b',
      'ab',
      '(',
      ')',
      '(?:',
      '(?=',
      '(?<!',
      '|',
      '?',
      '*',
      '+',
      '{2}',
      '{0,1}',
      '[ab]',
      '[^a]',
      '.',
      '^',
      '$',
      '\\b',
      '\\1',
    );
    check(fc.tuple(source, fc.stringMatching(/^[abc]{0,7}$/)), ([text, line]) => {
      const pattern = { text, regex: true, matchCase: true, wholeWord: false };
      const regex = unlessRefused(() => compilePattern(pattern));
      const literals = regex && requiredLiterals(pattern, regex.unicode, () => true);
      const contained = literals?.options.some((option) => line.includes(option));
      if (literals && (literals.exact || regex.test(line))) expect(contained).toBe(regex.test(line));
    });
  });

  test('JSON that is found is valid, and cells lie within their line', () => {
    check(madeOf('{', '}', '[', ']', '"a"', '"', ':', ',', ';', '1', '\\', ' ', '{"a":1}'), (text) => {
      for (const { source } of findJson(text).values) expect(() => JSON.parse(source)).not.toThrow();
      const format = detectColumns([text, text]);
      for (const { start, end } of (format && splitCells(text, describeTable(format, [text]))) ?? []) {
        expect(start <= end && end <= text.length).toBe(true);
      }
    });
  });
});

test('a quoted argument comes through a shell unchanged', () => {
  const names = ["it's", '$(id) `id` $HOME', 'a\nb', '*', '~', '"\\', '', '@12', '日本 #1;&|'];
  const printed = execFileSync('bash', [
    '-c',
    `printf '%s\\0' ${names.map((name) => shellQuote(name, false)).join(' ')}`,
  ]);
  expect(String(printed).split('\0').slice(0, -1)).toEqual(names);
});

test('quantities', () => {
  expect(byteAtPercent(10_000, '99.95')).toBe(9995);
  expect([1023, 4 * 2 ** 30, 2 ** 30 - 2].map(formatSize)).toEqual(['1023 B', '4.0 GB', '1.0 GB']);
  expect([7, 12_345_678, 999_999].map(formatEstimate)).toEqual(['≈7', '≈12.3M', '≈1M']);
});

test.each([
  ['{"a":"}{"} {"b":2}', ['{"a":"}{"}', '{"b":2}']],
  ['cb({"a":1});', ['{"a":1}']],
  ['app[123]: [1, 2] {broken', ['[1, 2]']],
])('the JSON in %s', (line, sources) => {
  expect(findJson(line).values.map(({ source }) => source)).toEqual(sources);
});

test.each([
  [
    ['#Software: x', '#Fields: date c-ip', '2024-05-01 10.0.0.1', '2024-05-01 10.0.0.2', '2024-05-01 10.0.0.3'],
    ['date', 'c-ip'],
  ],
  [
    ['at=10:03\tmsg=a', 'at=10:04\tmsg=b'],
    ['1', '2'],
  ],
  [
    ['10:03:20,139 a|b', '10:03:21,139 c|d'],
    ['1', '2'],
  ],
])('the names of the columns in %j', (lines, names) => {
  expect(detectColumns(lines)).not.toMatchObject({ delimiter: ',' });
  expect(describeTable(detectColumns(lines)!, lines).names).toEqual(names);
});

test('JSON keeps its digits, and stops at the nesting limit', () => {
  const [{ source, root }] = findJson('INFO got {"id":12345678901234567890}').values;
  expect(sourceOf(source, root.children![0].children![1])).toBe('12345678901234567890');
  expect(findJson('['.repeat(limits.detailsBytes))).toEqual({ values: [], tooDeep: true });
});

test.each([
  [
    ['x;y;z', 'a;"b;c";d'],
    ['a', 'b;c', 'd'],
  ],
  [
    ['x\ty', 'a, b\tc'],
    ['a, b', 'c'],
  ],
  [
    ['id  name ', '12  Ada  '],
    ['12  ', 'Ada  '],
  ],
  [
    ['{"a":1,"b":"x"}', '{"b":"y"}'],
    ['', 'y'],
  ],
])('the columns of %j', (lines, cells) => {
  const table = describeTable(detectColumns(lines)!, lines);
  expect(splitCells(lines[1], table)!.map(({ start, end }) => lines[1].slice(start, end))).toEqual(cells);
});
