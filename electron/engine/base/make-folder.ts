import { mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Only this user can enter it. */
export const PRIVATE_FOLDER = 0o700;

/**
 * Makes a folder and its missing parents. Node's own `recursive` never returns where a folder exists but refuses a
 * child with ENOENT, as `/proc` and a deleted working folder do.
 */
export async function makeFolder(path: string, mode?: number): Promise<void> {
  try {
    await makeOne(path, mode);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || dirname(path) === path) throw error;
    await makeFolder(dirname(path), mode);
    await makeOne(path, mode);
  }
}

/** A read-only disk, or the root of a drive, reports other errors than EEXIST for a folder that is there. */
async function makeOne(path: string, mode?: number): Promise<void> {
  try {
    await mkdir(path, { mode });
  } catch (error) {
    const existing = await stat(path).catch(() => undefined);
    if (!existing?.isDirectory()) throw error;
  }
}
