import type { ArchiveStatus, MemberInfo } from '#shared/api/results';
import { FathomError, messageFor } from '#shared/errors';
import type { Archive } from '../archive/archive';
import type { Target } from '../open/open-source';

/** So many members go to the page at once. */
const PAGE_MEMBERS = 5000;

/** A tab's list of files to choose from. */
export interface Listing {
  readonly status: ArchiveStatus;
  /** Returns if there is nothing to choose from. Otherwise the list stays until the signal ends it. */
  show(signal: AbortSignal): Promise<void>;
  stop(): void;
  membersFrom(index: number): MemberInfo[];
  /** It throws for a name that is not in the list. */
  pick(name: string): Target;
}

/** What a tab shows for an archive in which no member was named. */
export class ArchiveListing implements Listing {
  private picked = false;

  constructor(
    private readonly archive: Archive,
    private readonly target: Target,
    private readonly onChange: () => void,
  ) {}

  get status(): ArchiveStatus {
    const { members, complete, supply, failure, trail } = this.archive;
    const loading = complete ? undefined : { progress: supply.done ? undefined : supply.progress };
    return {
      phase: 'archive',
      depth: trail.length,
      members: members.length,
      revision: 0,
      loading,
      failure: (failure ?? supply.failure) && messageFor(failure ?? supply.failure),
    };
  }

  async show(signal: AbortSignal): Promise<void> {
    const { archive, onChange } = this;
    const stops = [archive, archive.supply].map(({ changed }) => changed.subscribe(onChange));
    try {
      await archive.list();
      if (archive.members.length === 0 || (archive.onlyMember && !archive.failure && !this.picked)) return;
      for (;;) await archive.changed.after(archive.changed.count, signal);
    } finally {
      for (const stop of stops) stop();
    }
  }

  stop(): void {
    this.archive.supply.stop?.();
  }

  membersFrom(index: number): MemberInfo[] {
    const members = this.archive.members.slice(index, index + PAGE_MEMBERS);
    return members.map(({ name, size, modifiedAt, problem }) => ({ name, size, modifiedAt, problem }));
  }

  pick(name: string): Target {
    if (!('path' in this.target))
      throw new FathomError('unsupported', 'A pipe is read once: pick its file with --member.');
    const { members, trail } = this.archive;
    if (!members.some((member) => member.name === name))
      throw new FathomError('not-found', `${this.archive.name} has no such member.`);
    this.picked = true;
    return { ...this.target, members: [...trail, name] };
  }
}
