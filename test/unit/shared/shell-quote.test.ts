import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { shellQuote } from '#shared/shell-quote';

test('a quoted argument comes through a shell unchanged', () => {
  const names = ["it's", '$(id) `id` $HOME', 'a\nb', '*', '~', '"\\', '', '@12', '日本 #1;&|'];
  const printed = execFileSync('bash', [
    '-c',
    `printf '%s\\0' ${names.map((name) => shellQuote(name, false)).join(' ')}`,
  ]);
  expect(String(printed).split('\0').slice(0, -1)).toEqual(names);
});
