import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, beforeEach } from 'vitest';
import { BIN, Scratch } from './files';

/** Gives each test a scratch folder, and the built command running in it. */
export function useCommand() {
  const children: ReturnType<typeof spawn>[] = [];
  const options = () => ({ cwd: tools.scratch.folder, env: { ...process.env, FATHOM_HOME: tools.scratch.home } });
  const tools = {
    scratch: undefined as unknown as Scratch,
    run(args: string[], input?: string | Buffer) {
      const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
        ...options(),
        input,
        maxBuffer: 2 ** 30,
      });
      return { status, out: stdout.toString(), err: stderr.toString() };
    },
    shell(line: string) {
      const script = `fathom() { "${process.execPath}" "${BIN}" "$@"; }; ${line}`;
      const { status, stdout, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', script], options());
      return { status, out: stdout.toString(), err: stderr.toString() };
    },
    start(args: string[], env = {}) {
      const child = spawn(process.execPath, [BIN, ...args], { ...options(), env: { ...options().env, ...env } });
      const running = { child, out: '', err: '', exit: once(child, 'close') };
      child.stdout.setEncoding('utf8').on('data', (data) => (running.out += data));
      child.stderr.setEncoding('utf8').on('data', (data) => (running.err += data));
      children.push(child);
      return running;
    },
  };
  beforeEach(() => void (tools.scratch = new Scratch()));
  afterEach(() => {
    for (const child of children.splice(0)) child.kill('SIGKILL');
    tools.scratch.remove();
  });
  return tools;
}
