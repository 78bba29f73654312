import { expect, test } from 'vitest';
import { describeTable, detectColumns, splitCells } from '#shared/log/columns';
import { check, madeOf } from '../../../support/fuzz';

test('cells lie within their line', () => {
  check(madeOf('{', '}', '[', ']', '"a"', '"', ':', ',', ';', '1', '\\', ' ', '{"a":1}'), (text) => {
    const format = detectColumns([text, text]);
    for (const { start, end } of (format && splitCells(text, describeTable(format, [text]))) ?? []) {
      expect(start <= end && end <= text.length).toBe(true);
    }
  });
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
