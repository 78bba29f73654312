import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { shellQuote } from '#shared/shell-quote';

/** Long enough to download Electron over a slow line. */
const DOWNLOAD_PATIENCE_MS = 10 * 60_000;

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

/** Why there is no binary. After a global install by root, only root can add it. */
export function missingElectron(): string {
  const folder = packageFolder();
  try {
    if (folder) accessSync(folder, constants.W_OK);
    return 'Electron is not available';
  } catch {
    return `Electron has yet to be downloaded (sudo node ${shellQuote(join(folder!, 'install.js'), false)})`;
  }
}

/** The binary of the `electron` package, downloaded on first use; nothing if it cannot be had. */
export function officialElectron(): string | undefined {
  const folder = packageFolder();
  if (!folder) return undefined;
  const installed = (): string | undefined => {
    const record = join(folder, 'path.txt');
    const binary = existsSync(record) ? join(folder, 'dist', readFileSync(record, 'utf8')) : undefined;
    return binary && existsSync(binary) ? binary : undefined;
  };
  if (installed()) return installed();
  // `require('electron')` would download too, but prints a stack trace when it cannot.
  if (process.stderr.isTTY) process.stderr.write('Downloading Electron…');
  spawnSync(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_PATIENCE_MS });
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  return installed();
}

/** Chromium's sandbox refuses to start as root. */
export function sandboxArguments(): string[] {
  return process.getuid?.() === 0 ? ['--no-sandbox'] : [];
}
