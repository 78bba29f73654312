import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compilePattern, literal } from '#shared/search/pattern';
import { requiredLiterals } from '#engine/search/literals';
import { PrefilterChoice } from '#engine/search/prefilter-choice';
import { check, madeOf, unlessRefused } from '../../support/fuzz';
import { openBytes } from '../../support/memory';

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
  check(fc.tuple(source, fc.stringMatching(/^[abc]{0,7}$/), fc.subarray(['a', 'b', 'ab'])), ([text, line, avoided]) => {
    const pattern = { text, regex: true, matchCase: true, wholeWord: false };
    const regex = unlessRefused(() => compilePattern(pattern));
    const literals = regex && requiredLiterals(pattern, regex.unicode, () => true, avoided);
    const contained = literals?.options.some((option) => line.includes(option));
    if (literals && (literals.exact || regex.test(line))) expect(contained).toBe(regex.test(line));
  });
});

test('a search settles on the literal that lists fewer lines in vain, and turns back when the text changes', async () => {
  const pattern = { ...literal('error.*connect'), regex: true, matchCase: true };
  const { codec } = await openBytes('text\n');
  const choice = PrefilterChoice.for([{ pattern, regex: compilePattern(pattern) }], codec)!;
  const used = (inVain) =>
    Array.from({ length: 500 }, () => {
      const [text] = choice.current.texts;
      choice.note(inVain[text], 1024 * 1024);
      return text;
    });

  expect(new Set(used({ connect: 10, error: 0 }))).toEqual(new Set(['connect']));
  expect(used({ connect: 4000, error: 500 }).filter((text) => text === 'error').length).toBeGreaterThan(490);
  expect(used({ connect: 0, error: 4000 }).at(-1)).toBe('connect');
});
