import { execFileSync, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './project';

export interface PinnedPackage {
  spec: string;
  integrity: string;
}

/**
 * A folder in the cache, made on first use. It appears whole or not at all.
 * @param make Makes it somewhere inside an empty folder, and returns where.
 */
function cachedFolder(name: string, make: (work: string) => string): string {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'unpack-'));
  try {
    renameSync(make(work), folder);
    return folder;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/**
 * A test tool from an npm package, checked against its hash. Returns its folder in the cache.
 * @param arrange Makes that folder from the package's own. By default the two are the same.
 */
export function fetchPackage(
  { spec, integrity }: PinnedPackage,
  name: string,
  arrange = (unpacked: string): string => unpacked,
): string {
  return cachedFolder(name, (work) => {
    const inWork = (line: string): string => execSync(line, { cwd: work, stdio: 'pipe', encoding: 'utf8' });
    const tarball = join(work, 'package.tgz');
    renameSync(join(work, inWork(`npm pack --ignore-scripts --silent ${spec}`).trim()), tarball);
    if (`sha512-${createHash('sha512').update(readFileSync(tarball)).digest('base64')}` !== integrity)
      throw new Error(`${spec} does not have the expected hash.`);
    inWork('tar xzf package.tgz');
    return arrange(join(work, 'package'));
  });
}

/** A test tool from conda-forge, by `micromamba`. Returns its folder in the cache, so the tool must bear being moved. */
export function fetchCondaPackage(name: string, version: string, platform: string): string {
  return cachedFolder(`conda-forge-${name}-${version}-${platform}`, (work) => {
    const prefix = join(work, 'prefix');
    const from = ['--override-channels', '--channel', 'conda-forge', '--platform', platform];
    const into = ['--root-prefix', join(work, 'root'), '--prefix', prefix];
    execFileSync('micromamba', ['create', '--yes', '--quiet', ...from, ...into, `${name}==${version}`], {
      stdio: 'pipe',
    });
    return prefix;
  });
}
