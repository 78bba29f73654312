import { stat } from 'node:fs/promises';
import { messageFor } from '#shared/errors';
import { now } from '../base/clock';
import type { SourceOptions } from '../open/options';
import { FileSource } from '../source/file-source';
import { identityByOpening, identityOf } from '../source/identity';
import { ioError } from '../source/io-error';
import { openSource, type Source } from '../open/open-source';

/** A writer goes on using a renamed file until it is told to reopen, so the old file must be quiet for this long. */
const QUIET_MS = 300;
/** While the new file is empty the writer has probably not moved yet, so the wait is longer. */
const QUIET_IF_EMPTY_MS = 5000;
/** Rotations that can pile up behind a slow reader; past this the middle ones are passed over, with a notice. */
const MAX_WAITING = 16;
/** NFS answers `stat` from a cache for up to a minute, but not `open`, so the name is opened this often. */
const REOPEN_MS = 700;

/** A file that has had the name, and when it last changed or lost the name. */
interface Holder {
  source: Source;
  activeAt: number;
}

/** Keeps track of which files have had a name since the one on view. It opens each at once, before it too is renamed. */
export class Succession {
  /** No file has the name, or none that can be opened. */
  problem?: { missing: boolean; message: string };
  private readonly waiting: Holder[] = [];
  private readonly onView: { identity?: string; activeAt: number };
  /** What `stat` said of the name when it was last opened. It spares opening the name at every look. */
  private checked?: { identity: string; at: number };

  constructor(
    readonly target: { name: string; path: string },
    private readonly options: SourceOptions,
    /** Of the handle last opened under the name; nothing once that is closed, since its number can then be reused. */
    private identity: string | undefined,
  ) {
    this.onView = { identity, activeAt: now() };
  }

  /** The first of the files that have had the name since the one on view. */
  get next(): Source | undefined {
    return this.waiting[0]?.source;
  }

  /** The `now()` from which the file on view counts as left by its writer, unless it changes before. */
  get quietAt(): number {
    return this.onView.activeAt + (this.onlyEmpty ? QUIET_IF_EMPTY_MS : QUIET_MS);
  }

  /** The file on view has changed. */
  noteActivity(): void {
    this.onView.activeAt = now();
  }

  /** The file on view is about to be closed, or can no longer be read. */
  forgetIdentity(): void {
    this.onView.identity = undefined;
    if (!this.next) this.identity = this.checked = undefined;
  }

  /** Looks at the name and at the files that wait their turn, and returns a notice if there is news. */
  async look(): Promise<string | undefined> {
    const lost = await this.lookAtWaiting();
    return (await this.lookAtName()) ?? lost;
  }

  /** The next file is now the one on view, and its owner's to close. */
  advance(): void {
    const { source, activeAt } = this.waiting.shift()!;
    Object.assign(this.onView, {
      identity: source instanceof FileSource ? identityOf(source.stats) : undefined,
      activeAt,
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.waiting.splice(0).map(({ source }) => source.close()));
  }

  private get onlyEmpty(): boolean {
    return this.waiting.length > 0 && this.waiting.every(({ source }) => source.size === 0);
  }

  private async lookAtWaiting(): Promise<string | undefined> {
    let news: string | undefined;
    for (const holder of [...this.waiting]) {
      const { source } = holder;
      if (!(source instanceof FileSource)) continue;
      // Any other failure is reported when the file's turn has come.
      if (await source.look().catch(() => undefined)) holder.activeAt = now();
      if (!source.lost) continue;
      if (holder === this.waiting.at(-1)) this.identity = this.checked = undefined;
      news = await this.passOver(holder, 'was lost by the network share');
    }
    return news;
  }

  private async lookAtName(): Promise<string | undefined> {
    const { name } = this.target;
    const { problem, next } = this;
    try {
      const source = await this.openIfNew();
      this.problem = undefined;
      if (!source) return problem || next !== this.next ? `${name} is back.` : undefined;
      this.noteLossOfName();
      this.waiting.push({ source, activeAt: now() });
      if (this.waiting.length <= MAX_WAITING) return `${name} was replaced by a new file.`;
      return await this.passOver(this.waiting[1]!, 'is replaced faster than it is read');
    } catch (cause) {
      const error = ioError(`open ${name}`, cause);
      const missing = error.code === 'not-found';
      const message = missing ? `${name} was moved or deleted, waiting for it to come back.` : messageFor(error);
      this.checked = undefined;
      if (message === this.problem?.message) return undefined;
      this.noteLossOfName();
      this.problem = { missing, message };
      return message;
    }
  }

  private async openIfNew(): Promise<Source | undefined> {
    const { path } = this.target;
    const at = now();
    const stats = await stat(path, { bigint: true });
    const named = identityOf(stats);
    const same = named === this.checked?.identity;
    if (same && (at - this.checked!.at < REOPEN_MS || !stats.isFile())) return undefined;
    const held = stats.isFile() ? await identityByOpening(path) : named;
    // A rotation that is undone before anything was written after it has not happened.
    if (held === this.onView.identity && this.onlyEmpty) {
      this.identity = held;
      await this.close();
    }
    const source = held === this.identity ? undefined : await openSource(this.target, this.options);
    this.identity = source instanceof FileSource ? identityOf(source.stats) : held;
    this.checked = { identity: named, at };
    return source;
  }

  private noteLossOfName(): void {
    (this.waiting.at(-1) ?? this.onView).activeAt = now();
  }

  private async passOver(holder: Holder, cause: string): Promise<string> {
    this.waiting.splice(this.waiting.indexOf(holder), 1);
    await holder.source.close();
    return `${this.target.name} ${cause}; one of its versions was passed over.`;
  }
}
