import { mkdirSync } from 'node:fs';
import { ESLint, Linter } from 'eslint';
import { beforeEach, expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { ROOT, numbered } from '../../support/files';

const fathom = useCommand();

/** It sets the title, conceals what follows, clears the screen by a C1 control, and goes back over its line. */
const HOSTILE = 'x\x1b]0;T\x07\x1b[8m\x9b2J\ry';
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/;

beforeEach(() => {
  const entry = (n) => ({ time: `2024-05-01T10:00:0${n}Z`, level: 'info', msg: HOSTILE, user: HOSTILE, [HOSTILE]: n });
  mkdirSync(fathom.scratch.path('dir'));
  fathom.scratch.file(
    `dir/${HOSTILE}.json`,
    numbered(9, (n) => JSON.stringify(entry(n))),
  );
  fathom.scratch.file(
    `dir/${HOSTILE}.log`,
    numbered(9, (n) => `2024-05-01 10:00:0${n} INFO ${HOSTILE.replace('\r', '')}`),
  );
  fathom.scratch.file('hostile', HOSTILE);
});

/** What a terminal is sent, but for its own line ends and the escapes that set a colour or clear to the line's end. */
function onTerminal(line: string) {
  fathom.scratch.file('script', `H=$(cat hostile); J="dir/$H.json"; L="dir/$H.log"; ${line}`);
  const { out } = fathom.shell(`export -f fathom; TERM=xterm NO_COLOR= SHELL=bash script -qec '. ./script' /dev/null`);
  return out.replaceAll('\r\n', '\n').replace(/\x1b\[(?:K|(?!8m)[\d;]*m)/g, '');
}

test.each([
  'fathom print -H "$L"',
  'fathom print -nH --merge "$L" "$J"',
  'fathom print --json "$J"',
  'fathom print --pretty "$J"',
  'fathom search -r x dir',
  'fathom search -l x "$L" "$J"',
  'fathom search -c x "$L" "$J"',
  'fathom search -o "x.*" "$L"',
  'fathom top user "$J"',
  'fathom top --json user "$J"',
  'fathom top absent "$J"',
  'fathom patterns "$J"',
  'fathom patterns --json "$L"',
  'fathom patterns --label "$L"',
  'fathom info --merge "$J" "$L"',
  'fathom info --json --merge "$J" "$L"',
  'tar cf t dir; fathom members t',
  'tar cf t dir; fathom members --json t',
  'tar cf t dir; fathom print t',
  'fathom print "$J" --where "absent>1"',
  'fathom print "$H"',
  'fathom print "$L" "--$H"',
  'fathom print "$L" --at "$H"',
  'fathom export "$L" --out "$J"',
  'FATHOM_HOME="$H" fathom cache',
])('%s cannot drive a terminal', (line) => {
  const shown = onTerminal(line);
  expect(shown).toMatch(/x.*(\ufffd|\\u009b)/);
  expect(shown).not.toMatch(CONTROL);
});

test('a message is inert and on one line in a pipe too', () => {
  const { err } = fathom.run(['print', `${HOSTILE}\nfathom: forged`]);
  expect(err).toMatch(/^fathom: [^\n]*forged[^\n]*\n$/);
  expect(err).not.toMatch(CONTROL);
});

test.each([['print'], ['top', 'user'], ['patterns']])(
  '%s --json escapes every control, and means the same',
  (...args) => {
    const { out } = fathom.run([...args, '--json', `dir/${HOSTILE}.json`]);
    expect(out).not.toMatch(CONTROL);
    expect(JSON.stringify(JSON.parse(out.split('\n')[0]))).toContain('\x9b');
  },
);

test('a pipe gets the text of a file untouched', () => {
  expect(fathom.run(['print', fathom.scratch.file('a', 'a\x1b]0;T\x07\x9b\n')]).out).toBe('a\x1b]0;T\x07\x9b\n');
});

test('the linter refuses any other way to a terminal', async () => {
  const code = ['console.log(1);', 'process.stdout.write("");', 'process.stderr.write("");', 'writeSync(2, "");'];
  // The rule needs no types, which take long to load.
  const { rules } = await new ESLint({ cwd: ROOT }).calculateConfigForFile('electron/cli/info.ts');
  const found = new Linter().verify(code.join('\n'), {
    rules: { 'no-restricted-syntax': rules['no-restricted-syntax'] },
  });
  expect(found.map(({ line }) => line)).toEqual([1, 2, 3, 4]);
});
