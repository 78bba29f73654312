import type { ArchiveStatus, MemberInfo } from '#shared/api/results';
import { FathomError, isCancelled, messageFor } from '#shared/errors';
import { wallAt } from '#shared/log/timeline';
import { formatTime } from '#shared/log/timestamp';
import { Notifier } from '../base/notifier';
import type { OpenFile } from '../file/open-file';
import { filesIn, type FoundFile } from '../many/folder';
import type { Target } from '../open/open-source';
import { fileAt } from './address';
import type { Listing } from './listing';

const REPORT_MS = 300;

/** What the samples of a file say. The end of one that is not unpacked is not known. */
async function logOf(file: OpenFile): Promise<MemberInfo['log']> {
  if (file.text.format.binary) return { format: 'Binary' };
  if (file.text.size <= file.text.format.dataStart) return { format: 'Empty' };
  const [{ title }, timeline] = [await file.log.format(), await file.log.timeline()];
  const [from, to] = [0, -1].map((end) => {
    const time = timeline?.points.at(end)!.time;
    return timeline && formatTime({ wall: wallAt(timeline.points, time!), fraction: '', kind: timeline.clock.kind });
  });
  return { format: title, from, to: file.loading ? undefined : to };
}

/** What a tab shows for a folder. The names come first, and then each file is looked at in turn. */
export class FolderListing implements Listing {
  private files: FoundFile[] = [];
  private members: MemberInfo[] = [];
  private problems: string[] = [];
  private looked = 0;
  private revision = 0;
  private isDone = false;

  /** @param open Fails for an archive of several files. */
  constructor(
    readonly folder: string,
    private readonly open: (target: Target) => Promise<OpenFile>,
    private readonly onChange: () => void,
  ) {}

  get status(): ArchiveStatus {
    const { members, revision, looked, problems, isDone } = this;
    return {
      ...{ phase: 'archive', folder: true, depth: 0, members: members.length, revision },
      loading: isDone ? undefined : { progress: members.length > 0 ? looked / members.length : undefined },
      failure: problems.join(' ') || undefined,
    };
  }

  /** It stays until the signal ends it. */
  async show(signal: AbortSignal): Promise<void> {
    ({ files: this.files, problems: this.problems } = await filesIn(this.folder, signal));
    this.members = this.files.map(({ name, stats }) => ({
      name,
      size: Number(stats.size),
      modifiedAt: Number(stats.mtimeMs),
    }));
    for (let reportedAt = 0; this.looked < this.members.length && !this.isDone; this.looked++) {
      if (Date.now() - reportedAt > REPORT_MS) reportedAt = this.report();
      signal.throwIfAborted();
      await this.lookAt(this.members[this.looked]!);
    }
    this.stop();
    await new Notifier().after(0, signal);
  }

  stop(): void {
    this.isDone = true;
    this.report();
  }

  membersFrom(index: number): MemberInfo[] {
    return this.members.slice(index);
  }

  pick(name: string): Target {
    const file = this.files.find((other) => other.name === name);
    if (!file) throw new FathomError('not-found', 'The folder has no such file.');
    return { ...fileAt(file.path), within: this.folder };
  }

  private report(): number {
    this.revision++;
    this.onChange();
    return Date.now();
  }

  private async lookAt(member: MemberInfo): Promise<void> {
    try {
      const file = await this.open(this.pick(member.name));
      member.log = await logOf(file).finally(() => file.close());
    } catch (error) {
      if (isCancelled(error)) member.log = { format: 'Archive' };
      else member.problem = messageFor(error).replace(/^Cannot open .*?: |\.$/g, '');
    }
  }
}
