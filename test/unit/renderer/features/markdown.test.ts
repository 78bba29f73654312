import { Parser } from 'commonmark';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { markdownItem } from '../../../../renderer/features/bookmarks/markdown';
import { check, madeOf } from '../../../support/fuzz';

test.each([
  ['<b>*x*</b>', '- `a.log`, line 1 — `<b>*x*</b>`\n'],
  ['`rm` and ``x``', '- `a.log`, line 1 — ``` `rm` and ``x`` ```\n'],
  ['one\r- two', '- `a.log`, line 1 — `one - two`\n'],
  [' ', '- `a.log`, line 1\n'],
])('the line %j stays text', (text, item) => {
  expect(markdownItem('a.log', { place: 'line 1', text }, '')).toBe(item);
});

test('whatever a note, a name and a line hold, a Markdown reader finds the last two as code, and no HTML or link', () => {
  const some = madeOf('`', '``', '\\', '<b>', '<!--', '[a](b)', '![', '](c)', '*', '\n', '\r', '\x1b', ' ', 'a');
  check(fc.tuple(some, some, some), ([file, note, text]) => {
    const item = markdownItem(`f${file}f`, { place: 'line 1', text: `t${text}t` }, note);
    const walker = new Parser().parse(item).walker();
    const nodes: { type: string; literal: string }[] = [];
    for (let event = walker.next(); event; event = walker.next()) if (event.entering) nodes.push(event.node);
    const shown = (raw) => raw.replace(/[\r\n]/g, ' ').replaceAll('\x1b', '␛');
    const plain = ['document', 'list', 'item', 'paragraph', 'text', 'emph', 'strong'];
    expect(nodes.filter(({ type }) => !plain.includes(type)).map(({ type, literal }) => [type, literal])).toEqual([
      ['code', shown(`f${file}f`)],
      ['code', shown(`t${text}t`)],
    ]);
  });
});
