import { spawnSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BIN, Scratch, numbered } from '../../support/files';

test.each([
  ['missing', (path) => rmSync(path)],
  ['of another version', (path) => writeFileSync(path, Buffer.alloc(4096, 7))],
])('the command and its workers run when their bytecode is %s', (_, spoil) => {
  const scratch = new Scratch();
  onTestFinished(() => scratch.remove());
  cpSync(dirname(BIN), scratch.path('dist'), { recursive: true });
  for (const name of ['fathom', 'worker']) spoil(scratch.path(`dist/${name}.code.js.v8`));
  const args = [scratch.path('dist/fathom.cjs'), 'info', '--no-cache', '--json', scratch.file('a.log', numbered(30))];
  expect(JSON.parse(spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout)).toMatchObject({ lines: 30 });
  const print = [args[0], 'print', '-n', '--at', '-1', '--no-cache', scratch.file('b.log', numbered(100_000))];
  expect(spawnSync(process.execPath, print, { encoding: 'utf8' }).stdout).toBe('100000:line 100000\n');
});
