import { expect, test } from 'vitest';
import { formatEstimate, formatSize, parseSize } from '#shared/quantities';
import { check, madeOf, unlessRefused } from '../../support/fuzz';

test('a size is finite, or refused', () => {
  check(madeOf('1', '0', '99', '2024', '%', '@', '0x', '-', ':', '.', ',', ' ', 'T', 'Z', 'K'), (text) => {
    const values = [unlessRefused(() => parseSize(text))];
    expect(values.filter((value) => typeof value === 'number' && !Number.isFinite(value))).toEqual([]);
  });
});

test('sizes and estimates are rounded for reading', () => {
  expect([1023, 4 * 2 ** 30, 2 ** 30 - 2].map(formatSize)).toEqual(['1023 B', '4.0 GB', '1.0 GB']);
  expect([7, 12_345_678, 999_999].map(formatEstimate)).toEqual(['≈7', '≈12.3M', '≈1M']);
});
