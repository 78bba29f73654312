import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { copyOfCommand, writeBytecodeWith } from '../../support/command-copy';
import { numbered } from '../../support/files';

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

test.each([
  ['Node', `Object.defineProperty(process.versions, 'node', { value: '20.0.1' })`],
  ['V8', `Object.defineProperty(process.versions, 'v8', { value: '1.2.3' })`],
  ['system', `Object.defineProperty(process, 'platform', { value: 'freebsd' })`],
  ['processor', `Object.defineProperty(process, 'arch', { value: 'riscv64' })`],
])('bytecode is used where it was made, and not with another %s', (_, disguise) => {
  const { scratch } = copyOfCommand();
  const code = scratch.path('dist/fathom.code.js');
  writeBytecodeWith(process.execPath, code);
  // V8 checks only the length of the code, so the help tells which of the two has run.
  writeFileSync(code, readFileSync(code, 'utf8').replaceAll('View, follow and', 'Edit, follow and'));
  const help = (...flags) =>
    spawnSync(process.execPath, [...flags, scratch.path('dist/fathom.cjs'), '--help'], { encoding: 'utf8' }).stdout;
  expect(help()).toContain('View, follow and');
  expect(help('--require', scratch.file('disguise.cjs', disguise))).toContain('Edit, follow and');
});
