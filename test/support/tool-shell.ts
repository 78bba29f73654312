import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { Scratch } from './files';

/** `through` for a test that calls it hundreds of times. One shell starts the tools, since Node is slow to fork. */
export function toolShell() {
  const scratch = new Scratch();
  const shell = spawn('sh', { cwd: scratch.folder, stdio: ['pipe', 'pipe', 'ignore'] });
  const statuses = createInterface(shell.stdout);
  onTestFinished(async () => {
    shell.stdin.end();
    await once(shell, 'exit');
    scratch.remove();
  });
  return async (command: string, input: Buffer) => {
    scratch.file('in', input);
    shell.stdin.write(`${command} <in >out; echo $?\n`);
    const status = Number((await once(statuses, 'line'))[0]);
    if (status === 127) throw new Error(`${command}: the program is not installed.`);
    return { bytes: readFileSync(scratch.path('out')), status };
  };
}
