import { expect, test } from 'vitest';
import { withDefault, withoutEntry } from '../../../electron/cli/mime-apps';

const LIST =
  '# mine\n[Added Associations]\ntext/x-log=a.desktop;\n[Default Applications]\ntext/x-log=b.desktop;\ntext/plain=c.desktop\n';

test('the entry goes in front of the earlier default, once, and comes out without a trace', () => {
  const add = (text) => withDefault(text, ['text/x-log', 'application/jsonl'], 'f.desktop');
  expect(add(LIST)).toContain('application/jsonl=f.desktop;\ntext/x-log=f.desktop;b.desktop;\n');
  expect(add(add(LIST))).toBe(add(LIST));
  expect(withoutEntry(add(LIST), 'f.desktop')).toBe(LIST);
});
