import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './project';

export interface PinnedPackage {
  spec: string;
  integrity: string;
}

/**
 * A test tool from an npm package, fetched on first use and checked against its hash. Returns its folder in the cache.
 * @param arrange Makes that folder from the package's own. By default the two are the same.
 */
export function fetchPackage(
  { spec, integrity }: PinnedPackage,
  name: string,
  arrange = (unpacked: string): string => unpacked,
): string {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'unpack-'));
  const inWork = (line: string): string => execSync(line, { cwd: work, stdio: 'pipe', encoding: 'utf8' });
  try {
    const tarball = join(work, 'package.tgz');
    renameSync(join(work, inWork(`npm pack --ignore-scripts --silent ${spec}`).trim()), tarball);
    if (`sha512-${createHash('sha512').update(readFileSync(tarball)).digest('base64')}` !== integrity)
      throw new Error(`${spec} does not have the expected hash.`);
    inWork('tar xzf package.tgz');
    renameSync(arrange(join(work, 'package')), folder);
    return folder;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
