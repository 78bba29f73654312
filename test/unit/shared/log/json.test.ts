import { expect, test } from 'vitest';
import { limits } from '#shared/limits';
import { findJson, sourceOf } from '#shared/log/json';
import { check, madeOf } from '../../../support/fuzz';

test('JSON that is found is valid', () => {
  check(madeOf('{', '}', '[', ']', '"a"', '"', ':', ',', ';', '1', '\\', ' ', '{"a":1}'), (text) => {
    for (const { source } of findJson(text).values) expect(() => JSON.parse(source)).not.toThrow();
  });
});

test.each([
  ['{"a":"}{"} {"b":2}', ['{"a":"}{"}', '{"b":2}']],
  ['cb({"a":1});', ['{"a":1}']],
  ['app[123]: [1, 2] {broken', ['[1, 2]']],
])('the JSON in %s', (line, sources) => {
  expect(findJson(line).values.map(({ source }) => source)).toEqual(sources);
});

test('JSON keeps its digits, and stops at the nesting limit', () => {
  const [{ source, root }] = findJson('INFO got {"id":12345678901234567890}').values;
  expect(sourceOf(source, root.children![0].children![1])).toBe('12345678901234567890');
  expect(findJson('['.repeat(limits.detailsBytes))).toEqual({ values: [], tooDeep: true });
});
