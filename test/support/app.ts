import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { chromium, expect, test as base, type Browser, type Page } from '@playwright/test';
import { findChromium } from '../../build/system-packages';
import { withVirtualDisplay } from '../../build/virtual-display';
import { ELECTRON, SharedElectron, launchElectron, type Running } from './electron';
import { BIN, ROOT, Scratch } from './files';
import { Viewer } from './viewer';

export { ELECTRON, expect };

class DesktopViewer extends Viewer {
  constructor(
    private readonly running: Running,
    private readonly onReachIn: () => void,
  ) {
    super(running.page);
  }

  /** The main process. A test may change anything there, so no other test gets it afterwards. */
  get app() {
    this.onReachIn();
    return this.running.app;
  }

  quit() {
    return this.running.quit();
  }

  clipboard() {
    return this.running.app.evaluate(({ clipboard }) => clipboard.readText());
  }

  clearClipboard() {
    return this.running.app.evaluate(({ clipboard }) => clipboard.clear());
  }

  resize(width: number, height: number) {
    return this.running.app.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setSize(size[0], size[1]),
      [width, height],
    );
  }

  /** Gives the main process `fileHandles`, the prototype whose `read` a test may replace. */
  exposeFileHandles() {
    return this.app.evaluate(async () => {
      const handle = await process.mainModule!.require('node:fs').promises.open('/dev/null');
      Object.assign(globalThis, { fileHandles: Object.getPrototypeOf(handle) });
      await handle.close();
    });
  }

  /** The next save dialog answers with this path. */
  saveAs(filePath: string) {
    return this.app.evaluate(({ dialog }, path) => {
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: path });
    }, filePath);
  }
}

/** What the tests of one worker have in common. */
interface Shared {
  env: Record<string, string>;
  electron: SharedElectron;
  browser?: Promise<Browser>;
}

/** Starts Fathom in its different ways for one test, and ends all that it started. */
class Fathom {
  readonly scratch = new Scratch();
  readonly env: Record<string, string>;
  /** What pages have thrown or logged as errors. A test fails if any is left here. */
  errors: string[] = [];
  /** Set this before the window is opened if a later launch is to find it, as it would a user's. */
  ownProcess = false;
  /** The shared Electron may have been changed, and is to be replaced. */
  spoilt = false;
  private readonly usualEnv: Record<string, string>;
  private readonly endings: (() => unknown)[] = [];

  constructor(private readonly shared: Shared) {
    // No test is to start the user's own browser.
    const bin = this.scratch.path('bin');
    mkdirSync(bin);
    writeFileSync(join(bin, 'xdg-open'), '#!/bin/sh\n', { mode: 0o755 });
    this.usualEnv = { ...shared.env, FATHOM_HOME: this.scratch.home, PATH: `${bin}:${shared.env.PATH}` };
    this.env = { ...this.usualEnv };
  }

  /** A restart has a process of its own, and so has a launch with other flags or variables. */
  async launch(args: string[] = [], options?: { flags?: string[]; app?: string[] }) {
    const own = this.ownProcess || options !== undefined || !isDeepStrictEqual(this.env, this.usualEnv);
    this.ownProcess = true;
    const running = own ? await this.launchOwn(args, options) : await this.launchShared(args);
    this.watch(running.page);
    return new DesktopViewer(running, () => (this.spoilt ||= !own));
  }

  private async launchOwn(args: string[], { flags = [] as string[], app = [ROOT] } = {}) {
    const electron = await launchElectron([...flags, ...app, ...args], this.env, this.scratch.folder);
    this.endings.push(electron.quit);
    return { ...electron, page: await electron.app.firstWindow() };
  }

  private async launchShared(args: string[]) {
    const running = await this.shared.electron.start(args, this.scratch);
    this.endings.push(running.quit);
    return running;
  }

  /** Opens a new file with this content in the desktop window. */
  async open(content: string | Buffer, args: string[] = [], name = 'app.log') {
    const path = this.scratch.file(name, content);
    return Object.assign(await (await this.launch([...args, path])).ready(), { path });
  }

  spawn(command: string, args: string[], options = {}) {
    const child = spawn(command, args, { env: this.env, cwd: this.scratch.folder, ...options });
    this.endings.push(() => end(child));
    return child;
  }

  run(args: string[], options = {}) {
    return this.spawn(process.execPath, [BIN, ...args], options);
  }

  async serve(args: string[]) {
    return firstLine(this.run(['serve', '--no-open', ...args]));
  }

  async browse(url: string) {
    const browser = await (this.shared.browser ??= chromium.launch({
      executablePath: findChromium(),
      args: ['--disable-background-networking'],
    }));
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
    this.endings.push(() => context.close());
    const page = this.watch(await context.newPage());
    await page.goto(url);
    return new Viewer(page);
  }

  /** Has the command start an Electron that `attach` can connect to. */
  useObservableElectron() {
    this.env.FATHOM_ELECTRON = this.scratch.path('electron');
    writeFileSync(this.env.FATHOM_ELECTRON, `#!/bin/sh\nexec '${ELECTRON}' --remote-debugging-port=0 "$@"\n`, {
      mode: 0o755,
    });
  }

  /** Connects to a window that something else has started with a debugging port. */
  async attach() {
    const record = join(this.scratch.home, 'cache/electron/DevToolsActivePort');
    await expect.poll(() => existsSync(record) && readFileSync(record, 'utf8')).toMatch(/^\d+\n/);
    const port = parseInt(readFileSync(record, 'utf8'));
    const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`, { noDefaults: true });
    const [context] = browser.contexts();
    const page = this.watch(context.pages()[0] ?? (await context.waitForEvent('page')));
    this.endings.push(async () => {
      if (!browser.isConnected()) return;
      const gone = once(browser as never, 'disconnected');
      await page.close();
      await gone;
    });
    return new Viewer(page);
  }

  /** What the log of internal errors holds. A test fails if it leaves any there. */
  takeErrorLog() {
    const path = join(this.scratch.home, 'cache/errors.log');
    const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
    rmSync(path, { force: true });
    return text;
  }

  async end() {
    for (const ending of this.endings.reverse()) await ending();
    const logged = this.takeErrorLog();
    if (logged) this.errors.push(logged);
    this.scratch.remove();
  }

  private watch(page: Page) {
    page.on('pageerror', (error) => this.errors.push(error.stack ?? error.message));
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
    return page;
  }
}

async function end(child: ChildProcess) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill();
  await once(child, 'exit');
}

export async function firstLine(child: ChildProcess) {
  const [data] = await once(child.stdout!, 'data');
  return String(data).split('\n')[0];
}

export const test = base.extend<{ fathom: Fathom }, { shared: Shared }>({
  shared: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    ({}, use) =>
      withVirtualDisplay(async (display) => {
        // With certificates to read, each start of Node takes twice as long.
        const variables = Object.entries({ ...process.env, ...display, NODE_EXTRA_CA_CERTS: undefined });
        const env = Object.fromEntries(variables.filter(([, value]) => value !== undefined)) as Record<string, string>;
        const shared: Shared = { env, electron: new SharedElectron(env) };
        await use(shared);
        await shared.electron.end();
        await (await shared.browser)?.close();
      }),
    { scope: 'worker' },
  ],
  fathom: async ({ shared }, use, { tags }) => {
    const fathom = new Fathom(shared);
    fathom.ownProcess = tags.includes('@smoke');
    await use(fathom);
    await fathom.end();
    if (fathom.spoilt) await shared.electron.end();
    expect(fathom.errors).toEqual([]);
  },
});
