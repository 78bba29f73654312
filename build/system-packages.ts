import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run } from './project';

/** The programs that the engine's tests call, with the Debian package of each. */
const PACKERS = { pigz: 'pigz', bgzip: 'tabix', zstd: 'zstd', xz: 'xz-utils', bzip2: 'bzip2' };
/** Those that any test calls. */
const PROGRAMS = {
  ...PACKERS,
  Xvfb: 'xvfb',
  xauth: 'xauth',
  gio: 'libglib2.0-bin',
  'xdg-mime': 'xdg-utils',
  'desktop-file-validate': 'desktop-file-utils',
  'update-mime-database': 'shared-mime-info',
  git: 'git',
  script: 'bsdutils',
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

export function ensurePackers(): Promise<void> {
  return install(packagesOfMissing(PACKERS));
}

export function ensureWine(): Promise<void> {
  return install(packagesOfMissing({ wine: 'wine wine64', makensis: 'nsis' }));
}
