import { basename, dirname } from 'node:path';
import { FathomError, isCancelled, toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatCount } from '#shared/quantities';
import { Notifier } from '../base/notifier';
import type { Engine } from '../file/engine';
import type { OpenFile } from '../file/open-file';
import type { Target } from '../open/open-source';
import { identityOf } from '../source/identity';
import { firstTimeOf } from './clocks';
import { filesIn, isFolder, matchesOf, noMatch, rotatedSet } from './folder';
import type { PartFile } from './part-file';
import { PartOpener, SeveralMembers, type ManyOptions } from './part-opener';
import { gapsIn, isCompressedName, readPartName } from './rotated-names';
import type { ManySource } from './spec';

/** Up to so many files get the system's events and the usual polling. More are only polled, and the more the slower. */
const CLOSELY_WATCHED = 32;
const POLL_MS_FOR_EACH = 5;

/** A source and its files, oldest first. */
export interface Group {
  source: ManySource;
  parts: PartFile[];
  /** A sentence for each file that could not be opened. */
  problems: string[];
  /** It lay in a folder or an archive, and so may be no log. */
  found?: boolean;
}

function tooMany(count: number): FathomError {
  const [has, most] = [count, limits.manyFiles].map(formatCount);
  return new FathomError('too-large', `That is ${has} files, and at most ${most} can be shown as one.`);
}

/** Which files some sources stand for, as they are rotated and as newer ones come. It holds them open. */
export class Roster {
  /** Notified when one of the files has changed. */
  readonly changed = new Notifier();
  groups: Group[] = [];
  watching = false;
  private readonly opener: PartOpener;
  /** Opened or on their way, so that two names of one file give it once. */
  private readonly held = new Map<string, PartFile>();

  constructor(
    engine: Engine,
    private readonly options: ManyOptions,
  ) {
    this.opener = new PartOpener(engine, options);
  }

  get parts(): PartFile[] {
    return this.groups.flatMap(({ parts }) => parts);
  }

  /** A folder, or an archive of several files, becomes a source for each file in it. */
  async add(sources: readonly ManySource[]): Promise<void> {
    const groups = (await Promise.all(sources.map((source) => this.expand(source)))).flat();
    await this.addGroups(groups, this.groups.length);
  }

  /** For a file that is open already. */
  adopt(source: ManySource, file: OpenFile): void {
    const group: Group = { source, parts: [], problems: [] };
    this.groups.push(group);
    this.enrol(group, this.opener.adopt(source, file.target, file));
  }

  watch(): void {
    this.watching = true;
    const { length } = this.groups;
    for (const { parts } of this.groups) {
      const { file } = parts.at(-1) ?? {};
      if (file?.watched === false)
        file.watch(length <= CLOSELY_WATCHED, length <= CLOSELY_WATCHED ? undefined : 250 + length * POLL_MS_FOR_EACH);
    }
  }

  /** Takes on each file that has been given the name of one whose writer has left it. */
  async followRotations(evenIfBusy = false): Promise<void> {
    for (const group of this.groups) {
      for (let old; (old = group.parts.at(-1))?.file.successor && (evenIfBusy || old.file.successor === 'ready');) {
        await old.file.look();
        const file = await old.file.handOver();
        if (!file) break;
        const heir = this.opener.adopt(group.source, old.target, file);
        [heir.isLate, old.isNameless] = [true, true];
        if (!this.enrol(group, heir)) await heir.close();
        await this.findNames(group);
      }
    }
  }

  /** Looks for what no watcher tells of: a newer name, a file that was missing, and the deletion of an old part. */
  async lookAround(): Promise<void> {
    for (const group of this.groups) {
      const { source, parts } = group;
      for (const { file } of parts) if (!file.watched && !file.spool) await file.look();
      const isDated = source.rotated && parts.length > 0 && readPartName(parts.at(-1)!.file.name).scheme === 'dated';
      if (parts.length === 0 && group.problems.length > 0 && 'path' in source) await this.fill(group, true);
      else if (source.newest || isDated) await this.takeNewer(group);
    }
    if (this.watching) this.watch();
  }

  /** Finds a set's files afresh, since what one has lost may be in another now. */
  async refill(group: Group): Promise<void> {
    if (group.source.rotated) await this.fill(group);
  }

  async drop(part: PartFile): Promise<void> {
    for (const group of this.groups) group.parts = group.parts.filter((other) => other !== part);
    for (const [identity, holder] of this.held) if (holder === part) this.held.delete(identity);
    await part.close();
  }

  async close(): Promise<void> {
    await Promise.all(this.parts.map((part) => part.close()));
    await this.opener.close();
  }

  private async expand(source: ManySource): Promise<Group[]> {
    if (source.newest || !('path' in source) || !(await isFolder(source.path)))
      return [{ source, parts: [], problems: [] }];
    const { files, problems } = await filesIn(source.path, this.options.signal);
    for (const problem of problems) this.options.onNotice?.(problem);
    if (files.length === 0) throw noMatch(source.name);
    return files.map(({ path }) => ({
      source: { name: path, path, within: source.path, offsetMs: source.offsetMs },
      ...{ parts: [], problems: [], found: true },
    }));
  }

  private async addGroups(groups: Group[], index: number): Promise<void> {
    if (this.parts.length + groups.length > limits.manyFiles) throw tooMany(this.parts.length + groups.length);
    this.groups.splice(index, 0, ...groups);
    const outcomes = await Promise.allSettled(groups.map((group) => this.fill(group)));
    for (const [i, outcome] of outcomes.entries()) {
      if (outcome.status === 'fulfilled') continue;
      if (!(outcome.reason instanceof SeveralMembers)) throw outcome.reason;
      const { source } = groups[i]!;
      const { members, trail, failure } = outcome.reason.archive;
      if (failure) this.options.onNotice?.(failure.message);
      const inside = members.map(({ name }): Group => {
        return {
          source: { ...source, rotated: false, members: [...trail, name] },
          parts: [],
          problems: [],
          found: true,
        };
      });
      const at = this.groups.indexOf(groups[i]!);
      this.groups.splice(at, 1);
      await this.addGroups(inside, at);
    }
    // One that only named a file again has nothing to show or to say.
    this.groups = this.groups.filter(
      (group) => !groups.includes(group) || group.parts.length + group.problems.length > 0,
    );
  }

  /** Opens those of a group's files that are not open yet. */
  private async fill(group: Group, isLate = false): Promise<void> {
    const { source } = group;
    const problems: string[] = [];
    const note = (error: unknown): undefined => {
      if (
        isCancelled(error) ||
        (error instanceof SeveralMembers && !isLate && targets.length === 1 && 'path' in source)
      )
        throw error;
      problems.push(toFailure(error).message);
      return undefined;
    };
    let targets: (Target & { identity?: string })[] = [];
    targets = (await this.targetsOf(source).catch(note)) ?? [];
    const opening = targets.map(async ({ identity = '', ...target }) => {
      const known = group.parts.find(({ file }) => file.identity === identity);
      return known ? Object.assign(known, { target, isNameless: false }) : this.opener.open(source, target).catch(note);
    });
    const outcomes = await Promise.allSettled(opening);
    const parts = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? (outcome.value ?? []) : []));
    const before = group.parts;
    [group.parts, group.problems] = [[], problems];
    for (const part of await this.inOrder(parts)) {
      if (before.includes(part)) group.parts.push(part);
      else if (!this.enrol(group, Object.assign(part, { isLate }))) await part.close();
    }
    for (const part of before) if (!parts.includes(part)) await this.drop(part);
    await Promise.all(opening);
  }

  private async targetsOf(source: ManySource): Promise<(Target & { identity?: string })[]> {
    if (!('path' in source) || !(source.newest || source.rotated)) return [source];
    const { members } = source;
    let { path, within } = source;
    if (source.newest) {
      const { folder, files } = await matchesOf(path);
      if (files.length === 0) throw noMatch(source.name);
      [path, within] = [files.at(-1)!.path, folder];
    }
    const nameOf = (own: string): string => (source.name === source.path ? own : basename(own));
    if (!source.rotated) return [{ name: nameOf(path), path, within, members }];
    const set = await rotatedSet(path);
    if (this.parts.length + set.length > limits.manyFiles) throw tooMany(this.parts.length + set.length);
    for (const gap of gapsIn(set)) this.options.onNotice?.(gap);
    // A logger that dates every name has no file under the bare one.
    const isDated = set.some(({ scheme }) => scheme === 'dated');
    return set
      .filter(({ stats, scheme }) => stats ?? !(isDated && scheme === 'live' && !this.options.waitForMissing))
      .map((part) => ({
        ...{ name: nameOf(part.path), path: part.path, members, identity: part.stats && identityOf(part.stats) },
        within: part.path === path ? within : (within ?? dirname(path)),
      }));
  }

  /** Names do not say whether a dated part is older than a numbered one, so there the parts' own times do. */
  private async inOrder(parts: PartFile[]): Promise<PartFile[]> {
    const schemeOf = ({ target }: PartFile): string => readPartName(basename(target.name)).scheme;
    if (!['dated', 'numbered'].every((scheme) => parts.map(schemeOf).includes(scheme))) return parts;
    const old = parts.filter((part) => schemeOf(part) !== 'live');
    const firstTimes = await Promise.all(old.map(({ file }) => firstTimeOf(file.log)));
    const times = firstTimes.includes(undefined) ? old.map(({ file }) => file.log.facts.modifiedAt) : firstTimes;
    const sorted = old.map((part, i) => ({ part, time: times[i]! })).sort((a, b) => a.time - b.time);
    return [...sorted.map(({ part }) => part), ...parts.filter((part) => !old.includes(part))];
  }

  /** Gives false if that file is here already. */
  private enrol(group: Group, part: PartFile): boolean {
    const { identity } = part.file;
    if (identity !== undefined && this.held.get(identity)?.file.identity === identity) return false;
    if (identity !== undefined) this.held.set(identity, part);
    group.parts.push(part);
    part.changed.subscribe(() => this.changed.notify());
    return true;
  }

  /** Every file that has been written since the one that is followed, which is then left. A compressed one is an old one. */
  private async takeNewer(group: Group): Promise<void> {
    const { source, parts } = group;
    const last = parts.at(-1);
    if (!last || !('path' in source)) return;
    const { folder, files } = source.newest
      ? await matchesOf(source.path).catch(() => ({ folder: '', files: [] }))
      : { folder: dirname(source.path), files: await rotatedSet(source.path) };
    const writtenAt = last.file.text.source.stamp?.modifiedAt ?? 0;
    for (const { path, stats } of files) {
      const isOwn = parts.some(({ target }) => 'path' in target && target.path === path);
      if (!stats || Number(stats.mtimeNs) < writtenAt || isOwn || this.held.has(identityOf(stats))) continue;
      const isNew = Number(stats.mtimeNs) > writtenAt || path > last.target.name;
      if (!isNew || isCompressedName(path) || this.parts.length >= limits.manyFiles) continue;
      const name = source.name === source.path ? path : basename(path);
      const part = await this.opener.open(source, { name, path, within: folder }).catch(() => undefined);
      const old = parts.at(-1)!.file;
      if (part && (part.file.text.format.binary || !this.enrol(group, Object.assign(part, { isLate: true }))))
        await part.close();
      else if (part) {
        await old.look();
        await old.unwatch();
        this.options.onNotice?.(`Going on in ${name}.`);
      }
    }
  }

  /** A rotation renames the older parts. */
  private async findNames({ parts }: Group): Promise<void> {
    const { target } = parts.at(-1)!;
    for (const { path, stats } of 'path' in target ? await rotatedSet(target.path) : []) {
      const part = stats && parts.slice(0, -1).find(({ file }) => file.identity === identityOf(stats));
      const name = 'path' in target && target.name === target.path ? path : basename(path);
      if (part) [part.target, part.isNameless] = [{ ...target, name, path }, false];
    }
  }
}
