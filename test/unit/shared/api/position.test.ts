import { expect, test } from 'vitest';
import { byteAtPercent, parsePosition } from '#shared/api/position';
import { check, madeOf, unlessRefused } from '../../../support/fuzz';

test('a position is finite, or refused', () => {
  check(madeOf('1', '0', '99', '2024', '%', '@', '0x', '-', ':', '.', ',', ' ', 'T', 'Z', 'K'), (text) => {
    const values = Object.values(unlessRefused(() => parsePosition(text)) ?? {});
    expect(values.filter((value) => typeof value === 'number' && !Number.isFinite(value))).toEqual([]);
  });
});

test('a percentage keeps its decimals', () => {
  expect(byteAtPercent(10_000, '99.95')).toBe(9995);
});
