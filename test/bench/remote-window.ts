import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { sandboxArguments } from '../../electron/cli/electron-binary';
import { ROOT } from '../support/files';
import type { pageProbe } from './probe-page';

export const now = () => performance.timeOrigin + performance.now();

/** A window under measurement: Fathom with these arguments, or with none given, an empty one. */
export class RemoteWindow {
  readonly startedAt: number;
  readonly home: string;
  private readonly child;
  private readonly env;
  private readonly answers = new Map();

  constructor(work: string, args?: string[]) {
    const probe = join(work, 'probe-main.js');
    const entryPoints = ['main', 'page'].map((name) => join(__dirname, `probe-${name}.ts`));
    if (!existsSync(probe))
      buildSync({ entryPoints, outdir: work, bundle: true, platform: 'node', format: 'iife', external: ['electron'] });
    // Chromium's own profile stays, as it does for a user. Tabs and places do not.
    const home = (this.home = join(work, args ? 'window-home' : 'empty-home'));
    rmSync(join(home, 'session.json'), { force: true });
    const { PATH, DISPLAY, XAUTHORITY } = process.env;
    this.env = {
      PATH,
      DISPLAY,
      XAUTHORITY,
      HOME: work,
      FATHOM_HOME: home,
      BENCH_APP: args && join(ROOT, 'dist/main.cjs'),
    };
    this.startedAt = now();
    this.child = spawn(process.env.FATHOM_ELECTRON!, [...sandboxArguments(), probe, '--no-cache', ...(args ?? [])], {
      env: this.env,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.child.on('message', ({ id, result }) => this.answers.get(id)(result));
    process.on('exit', this.kill);
  }

  private readonly kill = () => this.child.kill('SIGKILL');

  /** Calls a function of `probe-page.ts`. */
  ask(name: keyof typeof pageProbe, ...args: unknown[]) {
    const id = this.answers.size;
    this.child.send({ id, script: `pageProbe.${name}(...${JSON.stringify(args)})` });
    return new Promise<never>((done, fail) => {
      const timer = setTimeout(() => fail(new Error(`The page did not answer ${name}(${args}).`)), 120_000);
      this.answers.set(id, (result) => done((clearTimeout(timer), result as never)));
    });
  }

  input(input: object) {
    this.child.send({ input });
  }

  press(keyCode: string, modifiers: string[] = []) {
    for (const type of ['keyDown', 'keyUp']) this.input({ type, keyCode, modifiers });
  }

  async typeInto(key: string, text: string) {
    this.press(key, ['control']);
    await this.ask('selector', 'input:focus');
    for (const keyCode of text) this.input({ type: 'char', keyCode });
  }

  /** Milliseconds from a key press until its text is painted. The pause puts the press anywhere in a frame. */
  async timeKey(key: string, pause = 60): Promise<number> {
    await this.ask('armKey');
    await sleep(pause + Math.random() * 17);
    this.press(key);
    return this.ask('armed');
  }

  /** What a second double-click starts. */
  launchAgain(path: string) {
    return once(
      spawn(process.env.FATHOM_ELECTRON!, [...sandboxArguments(), ROOT, path], { env: this.env, stdio: 'ignore' }),
      'exit',
    );
  }

  /** Of all its processes, with shared pages shared out among their users. */
  megabytes() {
    return this.sum(
      (pid) => Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))![1]) / 1024,
    );
  }

  cpuMs() {
    const ofThread = (pid, thread) => {
      try {
        return parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')) / 1e6;
      } catch {
        // It has just ended.
        return 0;
      }
    };
    return this.sum((pid) => readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + ofThread(pid, thread), 0));
  }

  async close() {
    process.off('exit', this.kill);
    this.child.kill();
    await once(this.child, 'exit');
    await sleep(200);
  }

  private sum(measure: (pid: number) => number, pid = this.child.pid) {
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8').match(/\d+/g) ?? [],
    );
    return children.reduce((sum, child) => sum + this.sum(measure, Number(child)), measure(pid));
  }
}

/** Opens a window, waits for its first text, and closes it after `use`. */
export async function withWindow<T>(
  work: string,
  args: string[] | undefined,
  use: (window: RemoteWindow, firstTextMs: number) => T | Promise<T>,
) {
  const window = new RemoteWindow(work, args);
  try {
    return await use(window, (await window.ask('selector', args ? '[data-offset]' : 'p')) - window.startedAt);
  } finally {
    await window.close();
  }
}
