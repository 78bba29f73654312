import fc from 'fast-check';

/** Letters that fold in unusual ways, characters of each length, and what the patterns below treat specially. */
export const CHARACTERS = [...'aabbAkKKsSſσςΣßẞıİiоᲂОшШéÉ日😀𐐀𐐨 _1-.\r\t\ufffd'];

const { source } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { depthSize: 'small' },
    fc.constantFrom(...'aabbksσßiоШé日😀𐐀 1.', '\\.', '\\-', '\\r', '\\ufffd', '\\ud83d', '\\x1b', '{'),
    fc.constantFrom(...'dDwWsS').map((name) => `\\${name}`),
    fc.constantFrom('.', '[ab]', '[^a]', '[a-z]', '[^\\W1]', '[а-я]', '[^]', '[]', '\\p{Lu}', '\\P{Ll}', '[😀-😎]'),
    fc.tuple(fc.constantFrom('(', '(?:'), tie('source')).map(([open, inner]) => `${open}${inner})`),
  ),
  element: fc.oneof(
    {
      weight: 5,
      arbitrary: fc
        .tuple(tie('atom'), fc.constantFrom('', '', '', '', '?', '*', '+', '??', '*?', '+?', '{2}', '{0,2}', '{2,}?'))
        .map((parts) => parts.join('')),
    },
    { weight: 1, arbitrary: fc.constantFrom('^', '$', '\\b', '\\B', '(?<!a)', '(?<=\\W)', '(?=b)', '(?![^s])', '') },
  ),
  source: fc
    .array(
      fc.array(tie('element'), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('')),
      { minLength: 1, maxLength: 2 },
    )
    .map((parts) => parts.join('|')),
}));

/** Regexes that an automaton can run, in both of JavaScript's syntaxes. */
export const anyRegularPattern = fc.record({
  text: source as fc.Arbitrary<string>,
  regex: fc.constant(true),
  matchCase: fc.boolean(),
  wholeWord: fc.constantFrom(false, false, false, true),
});
