import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** In a Wayland login each of these would send Electron or GTK to the user's own screen, or to none. */
const X11_ONLY = {
  WAYLAND_DISPLAY: undefined,
  XDG_SESSION_TYPE: 'x11',
  GDK_BACKEND: 'x11',
  ELECTRON_OZONE_PLATFORM_HINT: 'x11',
};

/** By default the server starts afresh when its last window closes, and refuses a window that opens just then. */
const SERVER_OPTIONS = ['-screen', '0', '1920x1200x24', '-nolisten', 'tcp', '-noreset'];

/**
 * Does work with a private X display, whose windows neither disturb the user nor share a focus or clipboard with others.
 * @param work Gets the variables that send a program there.
 */
export async function withVirtualDisplay(work: (env: NodeJS.ProcessEnv) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'fathom-display-'));
  const XAUTHORITY = join(folder, 'authority');
  const cookie = randomBytes(16).toString('hex');
  const allow = (display: string): void =>
    void execFileSync('xauth', ['-f', XAUTHORITY, 'source', '-'], {
      input: `add ${display} . ${cookie}\n`,
      stdio: 'pipe',
    });
  // The server takes the cookie under any number. It chooses a free one itself, so two servers cannot choose the same.
  allow(':0');
  const server = spawn('Xvfb', [...SERVER_OPTIONS, '-auth', XAUTHORITY, '-displayfd', '1'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(server, 'exit');
  try {
    const chosen = await Promise.race([once(createInterface(server.stdout), 'line'), ended.then(() => undefined)]);
    if (!chosen) throw new Error('Xvfb could not start.');
    const DISPLAY = `:${String(chosen[0])}`;
    allow(DISPLAY);
    await work({ ...X11_ONLY, DISPLAY, XAUTHORITY });
  } finally {
    server.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
}
