import { expect, test } from 'vitest';
import { findEscapes, safeForTerminal, stripEscapes } from '#shared/text/escapes';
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
