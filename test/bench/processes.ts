import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rgPath } from '@vscode/ripgrep';
import { BIN } from '../support/files';

/** Runs a whole process, in an environment with none of the variables that make Node do more at its start. */
export function run(work: string, command: string, args: string[]) {
  const env = { PATH: process.env.PATH, LANG: 'C.UTF-8', FATHOM_HOME: join(work, 'home') };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { env, encoding: 'utf8' });
  // A search that finds nothing ends with 1.
  if (status !== 0 && (status !== 1 || stderr)) throw new Error(`${command} ${args.join(' ')} failed: ${stderr}`);
  return { ms: performance.now() - start, stdout, stderr };
}

export const fathom = (work: string, ...args: string[]) => run(work, process.execPath, [BIN, ...args]);

/** The peak memory in MB, and the bytes read, of one run of the command, which is `"$@"` in a line for the shell. */
export function usage(work: string, line: string, ...args: string[]) {
  const probe = join(work, 'usage.cjs');
  writeFileSync(
    probe,
    `if (require('worker_threads').isMainThread) process.on('exit', () => console.error(JSON.stringify({
      megabytes: process.resourceUsage().maxRSS / 1024,
      bytesRead: Number(/rchar: (\\d+)/.exec(require('fs').readFileSync('/proc/self/io', 'utf8'))[1]) })));`,
  );
  return JSON.parse(shell(work, line, process.execPath, '--require', probe, BIN, ...args).stderr);
}

export const FATHOM = [process.execPath, BIN];
export const RIPGREP = [rgPath, '--no-mmap'];

export const shell = (work: string, line: string, ...words: string[]) =>
  run(work, 'bash', ['--norc', '-o', 'pipefail', '-c', line, '-', ...words]);

export const INTO_PIPE = '"$@" | cat >/dev/null';
