import { basename, dirname } from 'node:path';
import type { Target } from '../open/open-source';
import { identityOf } from '../source/identity';
import { firstTimeOf } from './clocks';
import { isFolder } from '../open/is-folder';
import { filesIn, matchesOf, noMatch, rotatedSet } from './folder';
import type { PartFile } from './part-file';
import type { ManyOptions, PartOpener } from './part-opener';
import { gapsIn, isCompressedName, partsAmong, readPartName } from './rotated-names';
import type { ManySource } from './spec';

// From what the user named to the files that it stands for just now.

export type Found = Target & { path: string; identity?: string };

/** A command names files by their paths, and the window by their last parts. */
const nameLike = (named: Target, path: string): string =>
  'path' in named && named.name === named.path ? path : basename(path);

const schemeOf = ({ target }: PartFile): string => readPartName(basename(target.name)).scheme;

/** Nothing unless it is a folder. */
export async function sourcesInFolder(source: ManySource, options: ManyOptions): Promise<ManySource[] | undefined> {
  if (source.newest || !('path' in source) || !(await isFolder(source.path))) return undefined;
  const { files, problems } = await filesIn(source.path, options.signal);
  for (const problem of problems) options.onNotice?.(problem);
  if (files.length === 0) throw noMatch(source.name);
  return files.map(({ path }) => ({
    name: nameLike(source, path),
    path,
    within: source.path,
    offsetMs: source.offsetMs,
  }));
}

/** Oldest first. */
export async function filesOf(
  source: ManySource,
  options: ManyOptions,
  opener: PartOpener,
): Promise<(Target & { identity?: string })[]> {
  if (!('path' in source) || !(source.newest || source.rotated)) return [source];
  const { members } = source;
  let { path, within } = source;
  if (source.newest) {
    const { folder, files } = await matchesOf(path);
    if (files.length === 0) throw noMatch(source.name);
    [path, within] = [files.at(-1)!.path, folder];
  }
  if (!source.rotated) return [{ name: nameLike(source, path), path, within, members }];
  const member = members?.at(-1)?.replace(/^(\.\/)+/, '');
  if (member !== undefined) {
    const archive = { name: nameLike(source, path), path, within, members: members!.slice(0, -1) };
    const parts = partsAmong(member, [...new Set([...(await opener.membersOf(archive)), member])]);
    for (const gap of gapsIn(parts)) options.onNotice?.(gap);
    return parts.map(({ name }) => ({ ...archive, members: [...archive.members, name] }));
  }
  const set = await rotatedSet(path);
  for (const gap of gapsIn(set)) options.onNotice?.(gap);
  // A logger that dates every name has no file under the bare one.
  const isDated = set.some(({ scheme }) => scheme === 'dated');
  return set
    .filter(({ stats, scheme }) => stats ?? !(isDated && scheme === 'live'))
    .map((part) => ({
      ...{
        name: nameLike(source, part.path),
        path: part.path,
        identity: part.stats && identityOf(part.stats),
      },
      within: part.path === path ? within : (within ?? dirname(path)),
    }));
}

/** Names do not say whether a dated part is older than a numbered one, so there the parts' own times do. */
export async function inOrder(parts: PartFile[]): Promise<PartFile[]> {
  if (!['dated', 'numbered'].every((scheme) => parts.map(schemeOf).includes(scheme))) return parts;
  const old = parts.filter((part) => schemeOf(part) !== 'live');
  const firstTimes = await Promise.all(old.map(({ file }) => firstTimeOf(file.log)));
  const times = firstTimes.includes(undefined) ? old.map(({ file }) => file.log.facts.modifiedAt) : firstTimes;
  const sorted = old.map((part, i) => ({ part, time: times[i]! })).sort((a, b) => a.time - b.time);
  return [...sorted.map(({ part }) => part), ...parts.filter((part) => !old.includes(part))];
}

/**
 * Where a logger starts new names: the files that have been written since the last part, in that order. A compressed file
 * or a numbered copy is an old one, however new.
 */
export async function newerFiles(source: ManySource, last: PartFile): Promise<Found[]> {
  if (!('path' in source) || !(source.newest || (source.rotated && schemeOf(last) === 'dated'))) return [];
  const { folder, files } = source.newest
    ? await matchesOf(source.path).catch(() => ({ folder: '', files: [] }))
    : { folder: dirname(source.path), files: await rotatedSet(source.path) };
  const writtenAt = last.file.text.source.stamp?.modifiedAt ?? 0;
  const own = basename(last.target.name);
  return files.flatMap(({ name, path, stats }) => {
    const { scheme, live } = readPartName(name);
    const isCopy = isCompressedName(name) || (scheme === 'numbered' && live === own);
    // A disk's clock may tick only every few milliseconds.
    const isNewer = stats && (Number(stats.mtimeNs) - writtenAt || Number(name > own)) > 0;
    return isNewer && !isCopy
      ? { name: nameLike(source, path), path, within: folder, identity: identityOf(stats) }
      : [];
  });
}

/** A rotation renames the older parts. */
export async function findNames(parts: readonly PartFile[]): Promise<void> {
  const { target } = parts.at(-1)!;
  for (const { path, stats } of 'path' in target ? await rotatedSet(target.path) : []) {
    const part = stats && parts.slice(0, -1).find(({ file }) => file.isOf(identityOf(stats)));
    if (part) [part.target, part.isNameless] = [{ ...target, name: nameLike(target, path), path }, false];
  }
}
