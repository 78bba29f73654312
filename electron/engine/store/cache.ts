import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { indexFolder, packFolder, spoolFolder, type Folders } from '../base/folders';
import { ioError, systemCode } from '../source/io-error';

/** What the cache has learned from users' files. */
async function entriesOf(folders: Folders): Promise<{ path: string; size: number }[]> {
  const entries = [];
  for (const folder of [packFolder(folders), indexFolder(folders), spoolFolder(folders)]) {
    const names = await readdir(folder).catch((error: unknown) =>
      systemCode(error) === 'ENOENT' ? [] : Promise.reject(ioError(`read ${folder}`, error)),
    );
    for (const path of names.map((name) => join(folder, name)))
      entries.push({ path, size: (await stat(path).catch(() => undefined))?.size ?? 0 });
  }
  return entries;
}

export async function cacheBytes(folders: Folders): Promise<number> {
  return (await entriesOf(folders)).reduce((sum, { size }) => sum + size, 0);
}

/** Gives how many bytes it has removed. A file that is open stays readable, and frees its space when it is closed. */
export async function clearCache(folders: Folders): Promise<number> {
  let bytes = 0;
  for (const { path, size } of await entriesOf(folders)) {
    await rm(path, { force: true }).catch((error: unknown) => Promise.reject(ioError(`remove ${path}`, error)));
    bytes += size;
  }
  return bytes;
}
