import { readdirSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import type { FathomError } from '#shared/errors';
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

/** If it cannot be told, opening it says why. */
export function isFolder(name: string): boolean {
  try {
    return name !== '-' && statSync(name).isDirectory();
  } catch {
    return false;
  }
}

export function mergeOf(names: string[], { recursive }: { recursive?: boolean }): SearchInput {
  const merged = names.length > 0 ? names : [recursive ? '.' : '-'];
  return { name: merged.join(' + '), merged };
}

/** The files to search. As for `grep -r`, links, pipes and devices count only where they are named. */
export function* inputsOf(names: string[], recursive: boolean): Generator<SearchInput> {
  if (names.length === 0) yield* recursive ? inFolder('.', '') : [{ name: '-' }];
  for (const name of names) {
    if (recursive && isFolder(name))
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
