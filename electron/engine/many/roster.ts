import { FathomError, isCancelled, messageFor } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatCount } from '#shared/quantities';
import { Notifier } from '../base/notifier';
import type { Engine } from '../file/engine';
import type { OpenFile } from '../file/open-file';
import { filesOf, findNames, inOrder, newerFiles, sourcesInFolder } from './find-files';
import type { PartFile } from './part-file';
import { PartOpener, SeveralMembers, type ManyOptions } from './part-opener';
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
  found: boolean;
}

const groupOf = (source: ManySource, found = false): Group => ({ source, parts: [], problems: [], found });

/** Which files some sources stand for, as they are rotated and as newer ones come. It holds them open. */
export class Roster {
  /** Notified when one of the files has changed. */
  readonly changed = new Notifier();
  groups: Group[] = [];
  watching = false;
  private readonly opener: PartOpener;
  /** By their identities, so that two names of one file give it once. */
  private readonly held = new Map<string, PartFile>();

  constructor(
    engine: Engine,
    private readonly options: ManyOptions,
    /** A folder or an archive may stand for all its files. */
    private readonly expands: boolean,
  ) {
    this.opener = new PartOpener(engine, options, () => this.changed.notify());
  }

  get parts(): PartFile[] {
    return this.groups.flatMap(({ parts }) => parts);
  }

  get deleted(): PartFile[] {
    return this.parts.filter(({ file }) =>
      file.watched ? file.detached === 'abandoned' && !file.successor : file.isDeleted,
    );
  }

  /** A folder, or an archive of several files, becomes a source for each file in it. */
  async add(sources: readonly ManySource[]): Promise<void> {
    const expand = async (source: ManySource): Promise<Group[]> =>
      (this.expands ? await sourcesInFolder(source, this.options) : undefined)?.map((found) =>
        groupOf(found, true),
      ) ?? [groupOf(source)];
    await this.addGroups((await Promise.all(sources.map(expand))).flat(), this.groups.length);
  }

  /** For a file that is open already. */
  adopt(source: ManySource, file: OpenFile): void {
    const group = groupOf(source);
    this.groups.push(group);
    this.enrol(group, this.opener.adopt(source, file.target, file));
  }

  watch(): void {
    this.watching = true;
    const { length } = this.groups;
    for (const { parts } of this.groups) {
      const { file, isNameless } = parts.at(-1) ?? {};
      // One that has handed its name on to a twin has no name to watch.
      if (file?.watched === false && !isNameless)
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
        old.isNameless = true;
        if (!this.enrol(group, heir, true)) await heir.close();
        await findNames(group.parts);
      }
    }
  }

  /** Looks for what no watcher tells of: a newer name, a file that was missing, and the deletion of an old part. */
  async lookAround(): Promise<void> {
    const describe = (): string => [this.parts.length, this.deleted.length].join();
    const before = describe();
    for (const group of this.groups) {
      const { source, parts, problems } = group;
      for (const { file } of parts) if (!file.watched && !file.spool) await file.look();
      if (parts.length > 0) await this.takeNewer(group);
      else if (problems.length > 0 && 'path' in source) await this.fill(group, true);
    }
    this.watch();
    if (before !== describe()) this.changed.notify();
  }

  /** Frees the disk space of deleted files. A name that is followed is waited for. */
  async letGo(parts: readonly PartFile[]): Promise<void> {
    for (const part of parts) {
      const group = this.groups.find(({ source }) => source === part.source)!;
      await (part.file.watched ? part.file.switchFile() : this.drop(part));
      if (!this.options.patient && !part.file.watched) await this.refill(group);
    }
  }

  /** Finds a set's files afresh, since what one has lost may be in another now. */
  async refill(group: Group): Promise<void> {
    if (group.source.rotated) await this.fill(group);
  }

  /** Takes on the newest of a set's old parts if it is a new one and passes a test, just before the part that is written to. */
  async addBefore(live: PartFile, passes: (file: OpenFile) => Promise<boolean>): Promise<PartFile | undefined> {
    const group = this.groups.find(({ source }) => source === live.source)!;
    const found = await filesOf(group.source, { ...this.options, onNotice: undefined }, this.opener).catch(() => []);
    const target = found.at(-2);
    const part = target && (await this.opener.open(group.source, target).catch(() => undefined));
    if (part && (await passes(part.file)) && this.enrol(group, part)) {
      group.parts.splice(group.parts.indexOf(live), 0, group.parts.pop()!);
      return part;
    }
    await part?.close();
    return undefined;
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

  private checkRoomFor(count: number): void {
    const [has, most] = [this.parts.length + count, limits.manyFiles];
    if (has > most)
      throw new FathomError(
        'too-large',
        `That is ${formatCount(has)} files, and at most ${formatCount(most)} can be shown as one.`,
      );
  }

  private async addGroups(groups: Group[], index: number): Promise<void> {
    this.checkRoomFor(groups.length);
    this.groups.splice(index, 0, ...groups);
    const outcomes = await Promise.allSettled(groups.map((group) => this.fill(group)));
    for (const [i, outcome] of outcomes.entries()) {
      if (outcome.status === 'fulfilled') continue;
      if (!(outcome.reason instanceof SeveralMembers)) throw outcome.reason;
      const { source } = groups[i]!;
      const { members, trail, failure } = outcome.reason.archive;
      if (failure) this.options.onNotice?.(messageFor(failure));
      const inside = members.map(({ name }) => groupOf({ ...source, rotated: false, members: [...trail, name] }, true));
      const at = this.groups.indexOf(groups[i]!);
      this.groups.splice(at, 1);
      await this.addGroups(inside, at);
    }
    // One that only named a file again has nothing to show or to say.
    this.groups = this.groups.filter(
      (group) => !groups.includes(group) || group.parts.length + group.problems.length > 0,
    );
  }

  /** Opens those of a group's files that are not open yet, and closes those that it no longer has. */
  private async fill(group: Group, isLate = false): Promise<void> {
    const { source, parts: before } = group;
    const problems: string[] = [];
    const note = (error: unknown): undefined => {
      if (isCancelled(error)) throw error;
      problems.push(messageFor(error));
      return undefined;
    };
    const targets = (await filesOf(source, this.options, this.opener).catch(note)) ?? [];
    const mayExpand = this.expands && !isLate && targets.length === 1 && 'path' in source;
    if (targets.length > 1) this.checkRoomFor(targets.length - before.length);
    const opening = targets.map(async ({ identity, ...target }) => {
      const known = before.find(({ file }) => file.isOf(identity));
      if (known) return Object.assign(known, { target, isNameless: false });
      return this.opener
        .open(source, target)
        .catch((error: Error) => (mayExpand && error instanceof SeveralMembers ? Promise.reject(error) : note(error)));
    });
    // Whatever has opened is taken on first, so that it is closed if another has failed.
    const outcomes = await Promise.allSettled(opening);
    const parts = await inOrder(outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' && outcome.value) || []));
    [group.parts, group.problems] = [[], problems];
    const twins = parts.filter((part) => !this.enrol(group, part, before.includes(part) ? undefined : isLate));
    for (const part of [...twins, ...before.filter((part) => !parts.includes(part))]) await this.drop(part);
    await Promise.all(opening);
  }

  /** Gives false if another part is that file. */
  private enrol(group: Group, part: PartFile, isLate = part.isLate): boolean {
    const { identity = '' } = part.file;
    const holder = this.held.get(identity);
    if (holder && holder !== part && holder.file.identity === identity) return false;
    group.parts.push(Object.assign(part, { isLate }));
    if (identity) this.held.set(identity, part);
    return true;
  }

  private async takeNewer(group: Group): Promise<void> {
    const { source, parts } = group;
    for (const { identity = '', ...target } of await newerFiles(source, parts.at(-1)!)) {
      const isOwn = parts.some((part) => 'path' in part.target && part.target.path === target.path);
      if (isOwn || this.held.has(identity) || this.parts.length >= limits.manyFiles) continue;
      const { file: old } = parts.at(-1)!;
      const part = await this.opener.open(source, target).catch(() => undefined);
      if (part && !part.file.text.format.binary && this.enrol(group, part, true)) {
        await old.look();
        await old.unwatch();
        this.options.onNotice?.(`Going on in ${target.name}.`);
      } else await part?.close();
    }
  }
}
