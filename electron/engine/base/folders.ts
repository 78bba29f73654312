import { join, resolve } from 'node:path';
import envPaths from 'env-paths';

export interface Folders {
  /** What the user would miss: settings, open tabs, bookmarks. */
  state: string;
  /** What can be made again: indexes, unpacked text, spools, the sample log, and the log of internal errors. */
  cache: string;
}

export function userFolders(): Folders {
  const home = process.env.FATHOM_HOME;
  if (home) return { state: resolve(home), cache: join(resolve(home), 'cache') };
  const { config, cache } = envPaths('fathom', { suffix: '' });
  return { state: config, cache };
}

export function spoolFolder({ cache }: Folders): string {
  return join(cache, 'spool');
}

export function indexFolder({ cache }: Folders): string {
  return join(cache, 'index');
}

export function packFolder({ cache }: Folders): string {
  return join(cache, 'unpacked');
}

export function formatsPath(stateFolder: string): string {
  return join(stateFolder, 'formats.json');
}

export function errorLogPath({ cache }: Folders): string {
  return join(cache, 'errors.log');
}
