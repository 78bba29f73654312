import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run } from './project';

/** The programs that the tests call, with the Debian package of each. */
const PROGRAMS = {
  Xvfb: 'xvfb',
  xauth: 'xauth',
  gio: 'libglib2.0-bin',
  'xdg-mime': 'xdg-utils',
  'desktop-file-validate': 'desktop-file-utils',
  'update-mime-database': 'shared-mime-info',
  git: 'git',
  script: 'bsdutils',
  pigz: 'pigz',
  bgzip: 'tabix',
  zstd: 'zstd',
  xz: 'xz-utils',
  bzip2: 'bzip2',
  zip: 'zip',
  unzip: 'unzip',
  '7za': 'p7zip-full',
};
/** What Electron links to. Chromium's own dependencies would bring most of them, but it may be installed elsewhere. */
const LIBRARIES = {
  'libgtk-3.so.0': 'libgtk-3-0',
  'libnss3.so': 'libnss3',
  'libasound.so.2': 'libasound2',
  'libgbm.so.1': 'libgbm1',
};

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

export function findChromium(): string | undefined {
  return (
    process.env.FATHOM_CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].map(findProgram).find(Boolean)
  );
}

function packagesOfMissing(programs: Record<string, string>): string[] {
  return Object.entries(programs).flatMap(([program, names]) => (findProgram(program) ? [] : names.split(' ')));
}

/** Installs packages if this is root on Debian; otherwise fails with the command that would. */
async function install(missing: string[]): Promise<void> {
  if (missing.length === 0) return;
  const args = ['install', '-y', '--no-install-recommends', ...missing];
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) {
    throw new Error(`The tests need more system packages. On Debian, run:\n  sudo apt-get ${args.join(' ')}`);
  }
  await run('apt-get', ['update']);
  await run('apt-get', args, { env: { DEBIAN_FRONTEND: 'noninteractive' } });
}

export async function ensureSystemPackages(): Promise<void> {
  if (process.platform !== 'linux') throw new Error('This needs Xvfb, and runs only on Linux.');
  const known = spawnSync('/sbin/ldconfig', ['-p'], { encoding: 'utf8' }).stdout ?? '';
  await install([
    ...packagesOfMissing(PROGRAMS),
    ...Object.entries(LIBRARIES).flatMap(([library, name]) => (known.includes(library) ? [] : [name])),
    ...(findChromium() ? [] : ['chromium']),
  ]);
}

export function ensureWine(): Promise<void> {
  return install(packagesOfMissing({ wine: 'wine wine64', makensis: 'nsis' }));
}

/** In a Wayland login each of these would send Electron or GTK to the user's own screen, or to none. */
const X11_ONLY = {
  WAYLAND_DISPLAY: undefined,
  XDG_SESSION_TYPE: 'x11',
  GDK_BACKEND: 'x11',
  ELECTRON_OZONE_PLATFORM_HINT: 'x11',
};

/** Runs a program on a private X display, so that its windows neither disturb the user nor lose the focus to them. */
export function runOnVirtualDisplay(command: string, args: string[], env: NodeJS.ProcessEnv): Promise<void> {
  return run('xvfb-run', ['-a', '-s', '-screen 0 1920x1200x24', command, ...args], { env: { ...env, ...X11_ONLY } });
}
