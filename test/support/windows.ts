import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach } from 'vitest';
import { BIN, Scratch } from './files';

export const WINE = process.platform !== 'win32';
export const NODE = process.env.FATHOM_WINDOWS_NODE!;

/** A path of this machine as Windows spells it. Wine shows the root as drive Z. */
export const windowsPath = (path: string) => (WINE ? `Z:${path.replaceAll('/', '\\')}` : path);

/** Gives each test a scratch folder, and Windows programs that run in it. */
export function useWindows() {
  const started: { child: ChildProcess; exit: Promise<unknown> }[] = [];
  const tools = {
    scratch: undefined as unknown as Scratch,
    /** Output goes to files, since Node under Wine cannot use a pipe that Linux made. */
    start(program: string, args: string[], { input = '' as string | Buffer, cwd = tools.scratch.folder } = {}) {
      const { scratch } = tools;
      const [stdin, out, err] = ['in', 'out', 'err'].map((name) =>
        scratch.file(`streams/${started.length}.${name}`, name === 'in' ? input : ''),
      );
      const stdio = [openSync(stdin, 'r'), openSync(out, 'a'), openSync(err, 'a')];
      const env = { ...process.env, FATHOM_HOME: windowsPath(scratch.home) };
      const child = spawn(WINE ? 'wine' : program, WINE ? [program, ...args] : args, { cwd, env, stdio });
      stdio.forEach((fd) => closeSync(fd));
      const running = {
        child,
        out: () => readFileSync(out, 'utf8'),
        err: () => readFileSync(err, 'utf8'),
        exit: once(child, 'exit').then(([status]) => ({ status, out: running.out(), err: running.err() })),
      };
      started.push(running);
      return running;
    },
    fathom: (args: string[], input?: string | Buffer) => tools.start(NODE, [windowsPath(BIN), ...args], { input }),
    /** Another Windows process, with `fs` and `sleep` in scope. */
    node(script: string) {
      const prelude = 'const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);';
      return tools.start(NODE, ['-e', prelude + script]);
    },
  };
  beforeEach(() => {
    tools.scratch = new Scratch();
    mkdirSync(tools.scratch.path('streams'));
  });
  afterEach(async () => {
    for (const { child, exit } of started.splice(0)) {
      child.kill('SIGKILL');
      await exit;
    }
    tools.scratch.remove();
  });
  return tools;
}
