import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { dirname } from 'node:path';
import { onTestFinished } from 'vitest';
import { BIN, ROOT, Scratch } from './files';

/** A copy of the built command, whose files a test may spoil. */
export function copyOfCommand() {
  const scratch = new Scratch();
  onTestFinished(() => scratch.remove());
  cpSync(dirname(BIN), scratch.path('dist'), { recursive: true });
  const run = (...args) =>
    spawnSync(process.execPath, [scratch.path('dist/fathom.cjs'), ...args, '--no-cache'], { encoding: 'utf8' }).stdout;
  return { scratch, run };
}

/** Does for a file of code what a build on that Node does. */
export function writeBytecodeWith(node: string, code: string) {
  const script = `require('./build/bytecode.ts').writeBytecode(process.argv[1])`;
  execFileSync(node, ['--require', 'tsx/cjs', '-e', script, code], { cwd: ROOT });
}
