import type { BigIntStats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatCount } from '#shared/quantities';
import { isFolder } from '../open/is-folder';
import { liesWithin } from '../open/within';
import { ioError } from '../source/io-error';
import { partsAmong, type PartName } from './rotated-names';

// Finding files. Only regular files count, and a link only if it leads to one in the same folder or below.

export interface FoundFile {
  /** From the folder, with slashes. */
  name: string;
  path: string;
  stats: BigIntStats;
}

/** What lies beside logs and is none. */
const NO_LOG = /^\.|\.(?:lock|lck|pid|tmp|swp|pos|sock)$/i;

/** A name in the same form as its folder was given. */
export const pathIn = (folder: string, name: string): string =>
  folder.endsWith('/') || folder.endsWith(sep) ? folder + name : folder + sep + name;

export const besidePath = (path: string, name: string): string => path.slice(0, -basename(path).length) + name;

async function fileAt(folder: string, name: string, path: string, isLink = true): Promise<FoundFile[]> {
  try {
    const stats = await stat(path, { bigint: true });
    return stats.isFile() && (!isLink || (await liesWithin(folder, path))) ? [{ name, path, stats }] : [];
  } catch {
    // It has just gone, or it is a link to nothing.
    return [];
  }
}

const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);

/** The files in a folder and below it, the nearest first, with a sentence for whatever could not be listed. */
export async function filesIn(root: string, signal?: AbortSignal): Promise<{ files: FoundFile[]; problems: string[] }> {
  const [files, problems]: [FoundFile[], string[]] = [[], []];
  const folders = [''];
  for (const folder of folders) {
    signal?.throwIfAborted();
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch((cause: unknown) => {
      const error = ioError(`open ${join(root, folder)}`, cause);
      if (folder === '') throw error;
      problems.push(error.message);
      return [];
    });
    for (const entry of entries.filter(({ name }) => !NO_LOG.test(name)).sort(byName)) {
      const name = folder + entry.name;
      if (files.length >= limits.folderFiles || folders.length > limits.folderFiles)
        return { files, problems: [...problems, `Only the first ${formatCount(files.length)} files are listed.`] };
      if (entry.isDirectory()) folders.push(`${name}/`);
      else files.push(...(await fileAt(root, name, pathIn(root, name), !entry.isFile())));
    }
  }
  return { files, problems };
}

/** A file's rotated siblings and itself, oldest first. It is among them whatever it is, and even if it is not there. */
export async function rotatedSet(path: string): Promise<(PartName & { path: string; stats?: BigIntStats })[]> {
  const [folder, own] = [dirname(path), basename(path)];
  const names = await readdir(folder).catch(() => []);
  const parts = partsAmong(own, [...new Set([...names, own])]).map(async (part) => {
    const [found] = await fileAt(folder, part.name, besidePath(path, part.name));
    return (found ?? part.name === own) ? [{ ...part, path: besidePath(path, part.name), stats: found?.stats }] : [];
  });
  return (await Promise.all(parts)).flat();
}

/** For `*`, `?` and `[…]`, as a shell reads them. */
function wildcardOf(name: string): RegExp {
  const source = name.replace(/\[(!?)([^\]]+)\]|./gs, (piece, negated?: string, set?: string) => {
    if (set !== undefined) return `[${negated ? '^' : ''}${set.replace(/[\\^[]/g, '\\$&')}]`;
    return { '*': '.*', '?': '.' }[piece] ?? piece.replace(/[$()+.[\\\]^{|}]/, '\\$&');
  });
  try {
    return new RegExp(`^${source}$`, process.platform === 'win32' ? 'is' : 's');
  } catch {
    throw new FathomError('invalid', `"${name}" is not a wildcard such as app-*.log.`);
  }
}

/** The files of a folder, or those that a wildcard in the last part of a path matches; the one written last comes last. */
export async function matchesOf(pattern: string): Promise<{ folder: string; files: FoundFile[] }> {
  const whole = await isFolder(pattern);
  const folder = whole ? pattern : dirname(pattern);
  const wildcard = whole ? undefined : wildcardOf(basename(pattern));
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw ioError(`open ${folder}`, error);
  });
  const isHidden = (name: string): boolean => name.startsWith('.') && !basename(pattern).startsWith('.');
  const found = entries
    .filter(({ name }) => (wildcard ? wildcard.test(name) && !isHidden(name) : !NO_LOG.test(name)))
    .map((entry) => {
      const path = whole ? pathIn(folder, entry.name) : besidePath(pattern, entry.name);
      return fileAt(folder, entry.name, path, !entry.isFile());
    });
  const files = (await Promise.all(found)).flat();
  return { folder, files: files.sort((a, b) => Number(a.stats.mtimeNs - b.stats.mtimeNs) || byName(a, b)) };
}

export function noMatch(pattern: string): FathomError {
  return new FathomError('not-found', `No file was found for ${pattern}.`);
}
