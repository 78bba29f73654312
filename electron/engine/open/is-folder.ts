import { stat } from 'node:fs/promises';

/** If it cannot be told, opening it says why. */
export function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
}
