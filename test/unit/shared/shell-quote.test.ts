import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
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

test('controls and direction marks are spelt out, and still come through unchanged', () => {
  const part = fc.constantFrom(...'\x1b\r\n\t\x03\x7f\x9b\u202e\'\\!$"`7 é', '[201~');
  const names = fc.sample(
    fc.array(part, { minLength: 1 }).map((parts) => parts.join('')),
    300,
  );
  const [posix, powerShell] = [false, true].map((windows) => names.map((name) => shellQuote(name, windows)).join(' '));
  expect(posix + powerShell).not.toMatch(/[\p{Cc}\u202e]/u);
  const printed = execFileSync('bash', { input: `printf '%s\\0' ${posix}` });
  expect(String(printed).split('\0').slice(0, -1)).toEqual(names);
  expect(shellQuote('a\x1b$b', true)).toBe('"a$([char]27)`$b"');
});
