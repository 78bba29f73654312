import { once } from 'node:events';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import { Scratch } from './files';

export const ELECTRON = process.env.FATHOM_ELECTRON!;
if (!ELECTRON) throw new Error('Run these with `npm test`, or set FATHOM_ELECTRON to an Electron binary.');

/** Xvfb has no GPU. To look for one, in a process of its own, takes a quarter of a launch. */
const SOFTWARE_PAINTING = ['--disable-gpu', '--in-process-gpu'];

/** One start of the app. */
export interface Running {
  app: ElectronApplication;
  page: Page;
  quit(): Promise<void>;
}

/**
 * The debugger holds a result only weakly until its microtask has run, so a garbage collection in what runs before that
 * loses it. Here the code and its result each have a turn of the event loop to themselves.
 */
function evaluateInTurn(app: ElectronApplication) {
  const evaluate = app.evaluate.bind(app);
  app.evaluate = (code, argument?) => {
    const call = typeof code === 'string' ? code : `(${code})(...args)`;
    const body = `const turn = () => new Promise((go) => setImmediate(go)); return turn().then(() => ${call}).finally(turn);`;
    return evaluate(new Function('...args', body), argument);
  };
}

export async function launchElectron(args: string[], env: Record<string, string>, cwd?: string) {
  const app = await _electron.launch({
    executablePath: ELECTRON,
    args: ['--no-sandbox', ...SOFTWARE_PAINTING, ...args],
    ...{ env, cwd, colorScheme: null },
  });
  evaluateInTurn(app);
  const child = app.process();
  // With Playwright's debugger in its main process, Electron 25 fails to exit about once in a hundred times, so it is
  // killed in the end. `faults.spec.ts` checks the exit with no debugger there.
  const quit = async () => {
    const timer = setTimeout(() => child.kill('SIGKILL'), 10_000);
    const exited = child.exitCode === null && child.signalCode === null ? once(child, 'exit') : undefined;
    await Promise.race([app.close(), exited]);
    clearTimeout(timer);
  };
  return { app, quit };
}

/** The process of `electron-host.cjs` that a worker's tests take turns in. */
export class SharedElectron {
  private host?: Awaited<ReturnType<typeof launchElectron>> & { profile: Scratch };

  constructor(private readonly env: Record<string, string>) {}

  async start(args: string[], { home, folder }: Scratch): Promise<Running> {
    if (!this.host) {
      const profile = new Scratch();
      const env = { ...this.env, FATHOM_HOST_PROFILE: profile.folder };
      this.host = { profile, ...(await launchElectron([join(__dirname, 'electron-host.cjs')], env)) };
    }
    const { app } = this.host;
    const [page] = await Promise.all([
      app.waitForEvent('window'),
      app.evaluate((_, launch) => globalThis['host'].start(launch), { args, home, folder }),
    ]);
    let quitting: Promise<void> | undefined;
    return { app, page, quit: () => (quitting ??= app.evaluate(() => globalThis['host'].quit())) };
  }

  /** The next start gets a new process. */
  async end() {
    await this.host?.quit();
    this.host?.profile.remove();
    this.host = undefined;
  }
}
