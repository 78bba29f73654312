import { expect, test } from 'vitest';
import { markdownItem } from '../../../../renderer/features/bookmarks/markdown';

test.each([
  ['<b>*x*</b>', '- `a.log`, line 1 — `<b>*x*</b>`\n'],
  ['`rm` and ``x``', '- `a.log`, line 1 — ``` `rm` and ``x`` ```\n'],
  ['one\r- two', '- `a.log`, line 1 — `one - two`\n'],
  [' ', '- `a.log`, line 1\n'],
])('the line %j stays text', (text, item) => {
  expect(markdownItem('a.log', { place: 'line 1', text }, '')).toBe(item);
});
