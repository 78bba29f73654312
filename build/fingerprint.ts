import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { nodeIdentity } from '../electron/startup/node-identity';

export const SOURCE_FOLDERS = ['electron', 'renderer', 'shared', 'assets'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.base.json'];

/** The build writes these among the sources. */
export const isGenerated = (path: string): boolean => path.includes('.generated.');

/** A hash of all that a build is made from: the files of the project at `root`, and the Node that writes its bytecode. */
export async function fingerprintOf(root: string): Promise<string> {
  const inFolder = async (folder: string): Promise<string[]> =>
    (await readdir(join(root, folder), { recursive: true })).map((name) => join(folder, name));
  const paths = [...(await Promise.all([...SOURCE_FOLDERS, 'build'].map(inFolder))).flat(), ...SETTINGS];
  const describe = async (path: string): Promise<string> => {
    // An editor's lock may be a link to nowhere.
    const stats = await stat(join(root, path)).catch(() => undefined);
    return stats?.isFile() && !isGenerated(path) ? `${path}\0${stats.size}\0${stats.mtimeMs}\0` : '';
  };
  const files = await Promise.all(paths.sort().map(describe));
  return createHash('sha256').update(nodeIdentity()).update(files.join('')).digest('hex');
}
