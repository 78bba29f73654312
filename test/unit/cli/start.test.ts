import { spawnSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BIN, Scratch, numbered } from '../../support/files';

/** A copy of the built command, whose files a test may spoil. */
function copyOfCommand() {
  const scratch = new Scratch();
  onTestFinished(() => scratch.remove());
  cpSync(dirname(BIN), scratch.path('dist'), { recursive: true });
  const run = (...args) =>
    spawnSync(process.execPath, [scratch.path('dist/fathom.cjs'), ...args, '--no-cache'], { encoding: 'utf8' }).stdout;
  return { scratch, run };
}

test.each([
  ['missing', (path) => rmSync(path)],
  ['of another version', (path) => writeFileSync(path, Buffer.alloc(4096, 7))],
])('the command and its workers run when their bytecode is %s', (_, spoil) => {
  const { scratch, run } = copyOfCommand();
  for (const name of ['fathom', 'worker']) spoil(scratch.path(`dist/${name}.code.js.v8`));
  expect(JSON.parse(run('info', '--json', scratch.file('a.log', numbered(30))))).toMatchObject({ lines: 30 });
  expect(run('print', '-n', '--at', '-1', scratch.file('b.log', numbered(100_000)))).toBe('100000:line 100000\n');
});

test('a few megabytes are counted and searched without waiting for a worker', () => {
  const { scratch, run } = copyOfCommand();
  rmSync(scratch.path('dist/worker.cjs'));
  const path = scratch.file('a.log', numbered(500_000));
  expect(JSON.parse(run('info', '--json', path))).toMatchObject({ lines: 500_000 });
  expect(run('search', '-c', '7$', path)).toBe('50000\n');
  expect(run('search', '-n', 'line 499999', path)).toBe('499999:line 499999\n');
});
