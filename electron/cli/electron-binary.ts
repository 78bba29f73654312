import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { shellQuote } from '#shared/shell-quote';
import { showStatus } from '../startup/standard-error';
import { isTerminal } from './terminal';

/** Long enough to download Electron over a slow line. */
const DOWNLOAD_PATIENCE_MS = 10 * 60_000;

/** Runs Electron's `install.js`, which reports a failed request as "fetch failed" and leaves out its cause. */
const INSTALLER = `
const request = fetch;
globalThis.fetch = (url, options) => request(url, options).catch((error) => {
  while (error.cause instanceof Error || error.errors?.[0]) error = error.errors?.[0] ?? error.cause;
  throw new Error(new URL(url).host + ' cannot be reached: ' + (error.message || error.code));
});
require(process.argv[1]);`;

export function hasDisplay(): boolean {
  return ['darwin', 'win32'].includes(process.platform) || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

function packageFolder(): string | undefined {
  try {
    return dirname(require.resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

function binaryIn(folder: string): string | undefined {
  const record = join(folder, 'path.txt');
  const binary = existsSync(record) ? join(folder, 'dist', readFileSync(record, 'utf8')) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}

/** Returns why it failed, if it did. */
function download(script: string): string {
  const { env } = process;
  const proxied = Boolean(env.HTTPS_PROXY || env.https_proxy || env.HTTP_PROXY || env.http_proxy);
  if (isTerminal(2)) showStatus('Downloading Electron…');
  // `require('electron')` would download too, but prints a stack trace when it cannot.
  const { stderr, error } = spawnSync(process.execPath, ['--no-warnings', '-e', INSTALLER, script], {
    // The downloader heeds the usual variables only when it is given one of its own.
    env: { ...env, ...(proxied && { ELECTRON_GET_USE_PROXY: 'true' }), ELECTRON_GET_NO_PROGRESS: 'true' },
    encoding: 'utf8',
    timeout: DOWNLOAD_PATIENCE_MS,
  });
  if (isTerminal(2)) showStatus('');
  const cause = error
    ? error.message
    : (/^\w*Error\b.*?: (.*?)\.?$/m.exec(stderr)?.[1] ?? 'its installer gave no reason');
  if (!cause.includes('cannot be reached')) return cause;
  return `${cause}; ${proxied ? 'this was by way of the proxy in HTTPS_PROXY' : 'behind a proxy, set HTTPS_PROXY'}`;
}

/** The binary of the `electron` package, downloaded on first use; or else why it cannot be had. */
export function officialElectron(folder = packageFolder()): { binary?: string; missing?: string } {
  if (!folder) return { missing: 'Electron is not installed' };
  if (binaryIn(folder)) return { binary: binaryIn(folder) };
  const script = join(folder, 'install.js');
  try {
    accessSync(folder, constants.W_OK);
  } catch {
    // After a global install by root, only root can add it.
    return { missing: `Electron has yet to be downloaded (sudo node ${shellQuote(script, false)})` };
  }
  const cause = download(script);
  const binary = binaryIn(folder);
  return binary ? { binary } : { missing: `Electron could not be downloaded (${cause})` };
}

/** Chromium's sandbox refuses to start as root. */
export function sandboxArguments(): string[] {
  return process.getuid?.() === 0 ? ['--no-sandbox'] : [];
}
