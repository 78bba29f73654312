import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compilePattern } from '#shared/search/pattern';
import { requiredLiterals } from '#engine/search/literals';
import { check, madeOf, unlessRefused } from '../../support/fuzz';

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
