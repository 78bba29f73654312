import { realpath } from 'node:fs/promises';
import { isAbsolute, relative, sep } from 'node:path';

/** Whether a path, with its links followed, lies in a folder or below it. */
export async function liesWithin(folder: string, path: string): Promise<boolean> {
  const way = relative(await realpath(folder), await realpath(path));
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}
