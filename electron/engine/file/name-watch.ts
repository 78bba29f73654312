import { FileSource } from '../source/file-source';
import type { Source } from '../open/open-source';
import { PathWatch, type Watching } from './path-watch';
import { type Succession } from './succession';

/**
 * Has a name looked at whenever it may have changed, and says how the file on view stands to it.
 *
 * Nothing here is worked out from the clock when it is read. What depends on time is a plain field that `settle` sets,
 * and `settle` also books the look at which it may next change.
 */
export class NameWatch {
  /** Another file has taken the name. Once it is `ready`, no more is expected in the one on view. */
  successor?: 'waiting' | 'ready';
  /** The file is still held, but has lost its name. One that is `abandoned` is deleted, and nobody writes to it. */
  detached?: 'moved' | 'deleted' | 'abandoned';
  private readonly pathWatch: PathWatch;
  /** The `now()` at the start of the last look that went through. The file is known to have been quiet up to then. */
  private lookedAt = -Infinity;

  constructor(
    readonly succession: Succession,
    onDue: () => Promise<void>,
    private readonly watching: Watching,
  ) {
    this.pathWatch = new PathWatch(succession.target.path, onDue, watching);
  }

  /** Returns a notice if there is news of the name. */
  async look(): Promise<string | undefined> {
    const news = await this.succession.look();
    if (news) void this.pathWatch.rearm();
    return news;
  }

  /** A look at both the name and the file has gone through. */
  noteLook(startedAt: number): void {
    this.lookedAt = startedAt;
  }

  /**
   * Returns whether a field has changed, which its owner must then announce.
   * @param triedAt A time up to this needs no further look to be booked, since one has just been tried.
   */
  settle(onView: Source | undefined, triedAt = this.lookedAt): boolean {
    const { succession } = this;
    const before = [this.successor, this.detached].join();
    const quiet = this.lookedAt >= succession.quietAt;
    const file = onView instanceof FileSource ? onView : undefined;
    this.successor = succession.next ? (quiet ? 'ready' : 'waiting') : undefined;
    // A name such as /proc/123/fd/4 goes on leading to a file that has no links.
    const deleted = file?.stats.nlink === 0n && (succession.next ?? succession.problem) !== undefined;
    if (deleted) this.detached = quiet ? 'abandoned' : 'deleted';
    else this.detached = file && succession.problem?.missing ? 'moved' : undefined;

    const times = [this.successor || this.detached ? succession.quietAt : Infinity, file?.settlesAt ?? Infinity];
    this.pathWatch.lookAt(Math.min(...times.filter((time) => time > triedAt)));
    return before !== [this.successor, this.detached].join();
  }

  /** Another file is on view. What was known of the old one must not be taken for the new one's, even for a moment. */
  forgetFile(): void {
    this.successor = this.detached = undefined;
  }

  /** Ends this, and watches the name for the next file. */
  passTo(onDue: () => Promise<void>): NameWatch {
    this.close();
    return new NameWatch(this.succession, onDue, this.watching);
  }

  /** No further look is asked for. The files that wait their turn stay open until `succession` is closed. */
  close(): void {
    this.pathWatch.close();
  }
}
