import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { copyFile, cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DIST, ROOT } from './project';

// An installed app has the whole command in `resources/command`, with a Node of its own:
//
//   bin/fathom, or bin/fathom.exe    what goes on the path        dist/    the bundles
//   node                             not on Windows               app.txt  the app's binary, relative to this folder
//
// Electron cannot serve: its fuse for running as Node is off, it needs a display, and on Windows it has no console.

const APP_BINARY: Record<string, string> = { darwin: '../../MacOS/Fathom', win32: '../../Fathom.exe' };

/** macOS before 12.3 has no `readlink -f`. */
const SHELL_LAUNCHER = `#!/bin/sh
self=$0
while [ -L "$self" ]; do
  link=$(readlink "$self")
  case $link in /*) self=$link ;; *) self=$(dirname "$self")/$link ;; esac
done
folder=$(dirname "$self")/..
exec "$folder/node" "$folder/dist/fathom.cjs" "$@"
`;
const WINDOWS_LAUNCHER = "require('node:module').createRequire(process.execPath)('../dist/fathom.cjs');\n";

/** Runs `node` in a folder. */
type RunNode = (args: string[], folder: string) => unknown;

/** A batch file would hand its arguments to cmd, which takes `ERROR|WARN` or `a&b.log` for commands of its own. */
async function makeWindowsLauncher(binary: string, node: string, runNode: RunNode): Promise<void> {
  const work = join(dirname(binary), 'work');
  const config = { main: 'main.js', output: 'main.blob', disableExperimentalSEAWarning: true };
  await mkdir(work);
  await writeFile(join(work, 'main.js'), WINDOWS_LAUNCHER);
  await writeFile(join(work, 'config.json'), JSON.stringify(config));
  await runNode(['--experimental-sea-config', 'config.json'], work);
  await copyFile(node, binary);
  execFileSync(process.execPath, [
    join(ROOT, 'node_modules/postject/dist/cli.js'),
    ...[binary, 'NODE_SEA_BLOB', join(work, config.output)],
    ...['--sentinel-fuse', 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2'],
  ]);
  await rm(work, { recursive: true });
}

function nodeLicence(): string | undefined {
  const places = ['LICENSE', '../LICENSE', '../share/doc/nodejs/LICENSE', '../share/doc/nodejs/copyright'];
  return places.map((place) => join(dirname(process.execPath), place)).find(existsSync);
}

/** The Node that packages is the one that ships, so it must run on a machine that has nothing else. */
export function checkNodeCanShip(): void {
  const shared = Object.entries(process.config.variables).some(
    ([key, on]) => key.startsWith('node_shared') && on === true,
  );
  if (shared || !nodeLicence())
    throw new Error('The installers take this Node with them, so package with a build from nodejs.org.');
}

export async function stageCommand(
  folder: string,
  platform: string = process.platform,
  node = process.execPath,
  runNode: RunNode = (args, cwd) => execFileSync(node, args, { cwd }),
): Promise<void> {
  await mkdir(join(folder, 'bin'), { recursive: true });
  await cp(DIST, join(folder, 'dist'), { recursive: true, filter: (path) => !/(main|preload)\.cjs$/.test(path) });
  await writeFile(join(folder, 'app.txt'), APP_BINARY[platform] ?? '../../fathom');
  const licence = nodeLicence();
  if (licence) await copyFile(licence, join(folder, 'LICENSE.node.txt'));
  if (platform === 'win32') return makeWindowsLauncher(join(folder, 'bin/fathom.exe'), node, runNode);
  await copyFile(node, join(folder, 'node'));
  await writeFile(join(folder, 'bin/fathom'), SHELL_LAUNCHER, { mode: 0o755 });
}
