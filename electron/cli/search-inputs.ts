import { readdirSync } from 'node:fs';
import { sep } from 'node:path';
import type { FathomError } from '#shared/errors';
import { isFolder } from '#engine/open/is-folder';
import { ioError } from '#engine/source/io-error';

export interface SearchInput {
  name: string;
  /** The FILEs of a merge. */
  merged?: string[];
  /** It was met in a folder. */
  found?: boolean;
  /** Why the folder cannot be read. */
  failure?: FathomError;
}

export const namesFolder = async (name: string): Promise<boolean> => name !== '-' && isFolder(name);

export function mergeOf(names: string[], { recursive }: { recursive?: boolean }): SearchInput {
  const merged = names.length > 0 ? names : [recursive ? '.' : '-'];
  return { name: merged.join(' + '), merged };
}

/** The files to search. As for `grep -r`, links, pipes and devices count only where they are named. */
export async function* inputsOf(names: string[], recursive: boolean): AsyncGenerator<SearchInput> {
  if (names.length === 0) yield* recursive ? inFolder('.', '') : [{ name: '-' }];
  for (const name of names) {
    if (recursive && (await namesFolder(name)))
      yield* inFolder(name, name.endsWith('/') || name.endsWith(sep) ? name : name + sep);
    else yield { name };
  }
}

function* inFolder(folder: string, prefix: string): Generator<SearchInput> {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    return yield { name: folder, failure: ioError(`open ${folder}`, error) };
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const name = prefix + entry.name;
    if (entry.isDirectory()) yield* inFolder(name, name + sep);
    else if (entry.isFile()) yield { name: name === '-' ? `.${sep}-` : name, found: true };
  }
}
