import { expect, test } from 'vitest';
import { findEscapes, inertForTerminal, safeForTerminal, stripEscapes } from '#shared/text/escapes';
import { unescapeText } from '#shared/text/format';
import { check, madeOf, unlessRefused } from '../../../support/fuzz';

test('escapes are found and stripped alike, and none but a colour reaches a terminal', () => {
  check(madeOf('\x1b', '\x1b[', '\x1b]', '31', ';', 'm', 'J', '\x07', '\\', '\x9b', 'a', '\\x', '\\u'), (text) => {
    const removed = findEscapes(text).reduce((sum, { start, end }) => sum + end - start, 0);
    expect(stripEscapes(text)).toHaveLength(text.length - removed);
    expect(safeForTerminal(text).replace(/\x1b\[[\d;:]*m/g, '')).not.toMatch(/[\0-\x08\x0a-\x1f\x7f-\x9f]/);
    unlessRefused(() => unescapeText(text));
  });
});

test.each([
  ...['31', '1;38;5;8', '48;2;8;8;8;1', '38:5:8', '58:5:8', '28', '18', ''].map((styles) => [styles, true]),
  ...['8', '08', '1;8', '8:1', '38;5;1;8', '58;5;38;5;8', '038;5;38;5;8', '58;5;8', '38;8', '38;5:1;8'].map(
    (styles) => [styles, false],
  ),
])('the style %j reaches a terminal: %s', (styles, passes) => {
  const text = `a\x1b[${styles}mb`;
  expect([safeForTerminal(text) === text, inertForTerminal(text, true) === text]).toEqual([passes, passes]);
  expect(inertForTerminal(text)).toBe(`a␛[${styles}mb`);
});
