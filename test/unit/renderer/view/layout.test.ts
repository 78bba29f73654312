import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ansiTints } from '../../../../renderer/view/layout/ansi';
import { clipPieces, columnAt, columnsOf, indexAtColumn } from '../../../../renderer/view/layout/pieces';
import { layOutRow } from '../../../../renderer/view/layout/row-layout';
import { mergeTints, tintPieces } from '../../../../renderer/view/layout/tints';

const layOut = (text, wrapAt?) =>
  layOutRow({ offset: 0, end: 0, text, widths: 1, ending: '', continued: false }, { rawEscapes: false, wrapAt });
const text = fc
  .array(
    fc.constantFrom(
      'a',
      'word',
      ' ',
      '\t',
      '日',
      '😀',
      '👨‍👩‍👧',
      'e\u0301',
      '\x01',
      '\u202e',
      '\ud800',
      '\x1b[31m',
      '\x1b[0m',
      '\x1b[38;2;1',
      'שלום',
    ),
    { maxLength: 40 },
  )
  .map((parts) => parts.join(''));

test.each([
  ['abc', 3],
  ['a\tb', 9],
  ['日本', 4],
  ['👨‍👩‍👧🇩🇪❤️', 6],
  ['e\u0301', 1],
  ['\x1b[1;31mab\x1b[0m', 2],
])('%j is %i columns wide', (line, width) => {
  expect(layOut(line).width).toBe(width);
});

test('wrapping breaks between words, and cuts only a word that is too long', () => {
  expect(layOut('one two three four', 10).breaks).toEqual([0, 8]);
  expect(layOut('a bcdefghijklmnopqrstuvw', 10).breaks).toEqual([0, 10, 20]);
});

test('wrapped and tinted lines hold all the text once, and none is too wide', () => {
  fc.assert(
    fc.property(text, fc.integer({ min: 8, max: 30 }), (line, limit) => {
      const { pieces, breaks } = layOut(line, limit);
      const lines = breaks.map((start, i) => clipPieces(pieces, { start, end: breaks[i + 1] ?? Infinity }));
      const drawn = lines.flatMap((shown) => tintPieces(shown, ansiTints(line)).map(({ piece }) => piece.text));
      expect(drawn.join('')).toBe(pieces.map((piece) => piece.text).join(''));
      expect(drawn.join('')).not.toMatch(/[\x01\x1b\u202e]/);
      for (const shown of lines.filter(({ length }) => length > 1)) {
        expect(shown.reduce((sum, { width }) => sum + width, 0)).toBeLessThanOrEqual(limit);
      }
    }),
  );
});

test('columns and indexes map to each other', () => {
  fc.assert(
    fc.property(text, (line) => {
      const { pieces } = layOut(line);
      for (const piece of pieces) {
        expect(columnAt(pieces, piece.start)).toBe(piece.column);
        expect(indexAtColumn(pieces, piece.column)).toBe(piece.start);
        expect(columnsOf(pieces, piece)).toEqual([{ start: piece.column, end: piece.column + piece.width }]);
      }
    }),
  );
});

test('a colour is kept where it can be read, and moved where it cannot', () => {
  const style = (codes) => ansiTints(`\x1b[${codes}mx`)[0]?.style;
  expect(style('1;4;91')).toEqual({
    '--on-light': 'var(--ansi-1)',
    '--on-dark': 'var(--ansi-1)',
    fontWeight: 700,
    textDecoration: 'underline',
  });
  expect(style('38;5;226')).toMatchObject({ '--on-dark': 'rgb(255 255 0)', '--on-light': 'rgb(111 111 0)' });
  expect(style('38:2::0:0:80')).toMatchObject({
    '--on-light': 'rgb(0 0 80)',
    '--on-dark': expect.stringMatching(/^rgb\(1\d\d /),
  });
  expect(style('31;0')).toBeUndefined();
});

test('the tints of several features are all drawn, but where they overlap', () => {
  const tint = (start, end) => ({ start, end, className: '' });
  const first = [tint(4, 8)];
  expect(mergeTints([[], first, []])).toBe(first);
  expect(mergeTints([first, [tint(0, 4), tint(7, 9), tint(9, 10)]])).toEqual([tint(0, 4), tint(4, 8), tint(9, 10)]);
});
