import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron, chromium, expect, test as base, type ElectronApplication, type Page } from '@playwright/test';
import { findChromium } from '../../build/system-packages';
import { BIN, ROOT, Scratch } from './files';
import { Viewer } from './viewer';

export { expect };

export const ELECTRON = process.env.FATHOM_ELECTRON!;
if (!ELECTRON) throw new Error('Run these with `npm test`, or set FATHOM_ELECTRON to an Electron binary.');

/**
 * With Playwright's debugger in its main process, Electron 25 fails to exit about once in a hundred times, so it is
 * killed in the end. `faults.spec.ts` checks the exit with no debugger there.
 */
async function quit(app: ElectronApplication) {
  const child = children.get(app)!;
  const timer = setTimeout(() => child.kill('SIGKILL'), 10_000);
  const exited = child.exitCode === null && child.signalCode === null ? once(child, 'exit') : undefined;
  await Promise.race([app.close(), exited]);
  clearTimeout(timer);
}

const children = new WeakMap<ElectronApplication, ChildProcess>();

class DesktopViewer extends Viewer {
  constructor(
    page: Page,
    readonly app: ElectronApplication,
  ) {
    super(page);
  }

  quit() {
    return quit(this.app);
  }

  clipboard() {
    return this.app.evaluate(({ clipboard }) => clipboard.readText());
  }

  resize(width: number, height: number) {
    return this.app.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setSize(size[0], size[1]),
      [width, height],
    );
  }

  /** The next save dialog answers with this path. */
  saveAs(filePath: string) {
    return this.app.evaluate(({ dialog }, path) => {
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: path });
    }, filePath);
  }
}

/** Starts Fathom in its different ways for one test, and ends all that it started. */
class Fathom {
  readonly scratch = new Scratch();
  readonly env = { ...process.env, FATHOM_HOME: this.scratch.home } as Record<string, string>;
  /** What pages have thrown or logged as errors. A test fails if any is left here. */
  errors: string[] = [];
  private readonly endings: (() => unknown)[] = [];

  constructor() {
    // No test is to start the user's own browser.
    const bin = this.scratch.path('bin');
    mkdirSync(bin);
    writeFileSync(join(bin, 'xdg-open'), '#!/bin/sh\n', { mode: 0o755 });
    this.env.PATH = `${bin}:${this.env.PATH}`;
  }

  async launch(args: string[] = [], { flags = [] as string[], executablePath = ELECTRON, app = [ROOT] } = {}) {
    const electron = await _electron.launch({
      executablePath,
      args: ['--no-sandbox', ...flags, ...app, ...args],
      env: this.env,
      cwd: this.scratch.folder,
      colorScheme: null,
    });
    children.set(electron, electron.process());
    this.endings.push(() => quit(electron));
    return new DesktopViewer(this.watch(await electron.firstWindow()), electron);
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
    const browser = await chromium.launch({
      executablePath: findChromium(),
      args: ['--disable-background-networking'],
    });
    this.endings.push(() => browser.close());
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
    const page = this.watch(await context.newPage());
    await page.goto(url);
    return new Viewer(page);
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

  async end() {
    for (const ending of this.endings.reverse()) await ending();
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

export const test = base.extend<{ fathom: Fathom }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  fathom: async ({}, use) => {
    const fathom = new Fathom();
    await use(fathom);
    await fathom.end();
    expect(fathom.errors).toEqual([]);
  },
});
