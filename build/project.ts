import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, join } from 'node:path';
import { passOnSignal } from '../electron/startup/stop-signals';

export const ROOT = join(__dirname, '..');
export const DIST = join(ROOT, 'dist');
export const CACHE = join(ROOT, '.cache');

/** Runs a program, with the project's tools on its path, and returns its exit code. */
export async function attempt(command: string, args: string[], options: SpawnOptions = {}): Promise<number> {
  const PATH = `${join(ROOT, 'node_modules', '.bin')}${delimiter}${process.env.PATH}`;
  const shell = process.platform === 'win32' && command !== process.execPath;
  const child = spawn(command, args, {
    cwd: ROOT,
    stdio: 'inherit',
    shell,
    ...options,
    env: { ...process.env, PATH, ...options.env },
  });
  const forward = (signal: NodeJS.Signals): void => passOnSignal(child, signal);
  process.on('SIGINT', forward).on('SIGTERM', forward);
  const [code] = (await once(child, 'exit').finally(() => process.off('SIGINT', forward).off('SIGTERM', forward))) as [
    number | null,
  ];
  return code ?? 1;
}

export async function run(command: string, args: string[], options?: SpawnOptions): Promise<void> {
  if ((await attempt(command, args, options)) !== 0) throw new Error(`${command} ${args.join(' ')} failed.`);
}

/** Runs the built command on this task's arguments, from the folder in which the user typed `npm`. */
export async function runFathom(env: NodeJS.ProcessEnv = {}): Promise<void> {
  const cwd = process.env.INIT_CWD ?? process.cwd();
  process.exitCode = await attempt(process.execPath, [join(DIST, 'fathom.cjs'), ...process.argv.slice(2)], {
    cwd,
    env,
  });
}

/** Runs a task, and reports its failure as a message rather than a stack. */
export function task(work: () => Promise<void>): void {
  work().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  });
}
