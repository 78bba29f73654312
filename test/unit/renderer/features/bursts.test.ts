import { expect, test } from 'vitest';
import { burstsIn, heightsOf } from '../../../../renderer/features/timeline/bursts';

test.each([
  ['nothing', [0, 0, 0, 0, 0], []],
  ['a stray error', [0, 1, 0, 0, 2], []],
  ['a steady rate', [90, 110, 100, 130, 95], []],
  [
    'one with a lull, and another',
    [0, 50, 2, 40, 0, 0, 0, 12, 0],
    [
      [1, 4],
      [7, 8],
    ],
  ],
  ['one that fills most of the log', [0, 0, 0, 0, 2, 1, 1, 2, 1, 2], [[4, 10]]],
  ['one after a stray error', [0, 0, 0, 1, 90, 0, 0], [[4, 5]]],
  ['one over a steady rate', [100, 100, 900, 100, 100], [[2, 3]]],
])('bursts in %s', (_, counts, bursts) => {
  expect(burstsIn(counts).map(({ start, end }) => [start, end])).toEqual(bursts);
});

test('a steady rate is drawn low, and a burst tall', () => {
  expect(heightsOf([7, 7, 7])).toEqual([0.25, 0.25, 0.25]);
  expect(heightsOf([1, 1, 1, 1, 1, 1, 1, 100]).at(-1)).toBe(1);
});
