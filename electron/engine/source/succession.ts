import { stat } from 'node:fs/promises';
import type { FathomError } from '#shared/errors';
import { FileSource, identityOf } from './file-source';
import { ioError } from './io-error';
import { openSource, type Source } from './open-source';
import type { SpoolOptions } from './spool';

/** A writer goes on using a renamed file until it is told to reopen, so the old file must be quiet for this long. */
const QUIET_MS = 300;
/** While the new file is empty the writer has probably not moved yet, so the wait is longer. */
const QUIET_IF_EMPTY_MS = 5000;
/** Rotations that can pile up behind a slow reader; past this the middle ones are passed over, with a notice. */
const MAX_WAITING = 16;

/** Keeps track of which files have had a name since the one on view. It opens each at once, before it too is renamed. */
export class Succession {
  private readonly waiting: Source[] = [];
  private lastActivity = Date.now();
  private problem?: string;

  constructor(
    private readonly target: { name: string; path: string },
    private readonly spool: SpoolOptions,
    /** Of the last file seen under the name; nothing once that is closed, since its number can then be reused. */
    private identity: string | undefined,
  ) {}

  get state(): 'waiting' | 'ready' | undefined {
    const next = this.waiting[0];
    if (!next) return undefined;
    return this.isQuiet(next.size > 0 || this.waiting.length > 1 ? QUIET_MS : QUIET_IF_EMPTY_MS) ? 'ready' : 'waiting';
  }

  isQuiet(ms = QUIET_MS): boolean {
    return Date.now() - this.lastActivity >= ms;
  }

  /** The file on view has changed. */
  noteActivity(): void {
    this.lastActivity = Date.now();
  }

  forgetIdentity(): void {
    if (this.waiting.length === 0) this.identity = undefined;
  }

  /** Looks at the name, and returns a notice if there is news. */
  async look(): Promise<string | undefined> {
    const { name, path } = this.target;
    const next = this.waiting[0];
    if (next instanceof FileSource && next.size === 0) await next.look();
    try {
      const identity = identityOf(await stat(path, { bigint: true }));
      const wasAway = this.problem !== undefined;
      if (identity === this.identity) {
        this.problem = undefined;
        return wasAway ? `${name} is back.` : undefined;
      }
      const source = await openSource(this.target, this.spool);
      this.identity = source instanceof FileSource ? identityOf(source.stats) : identity;
      this.problem = undefined;
      this.waiting.push(source);
      this.noteActivity();
      if (this.waiting.length <= MAX_WAITING) return `${name} was replaced by a new file.`;
      await this.waiting.splice(1, 1)[0]!.close();
      return `${name} is replaced faster than it is read; one of its versions was passed over.`;
    } catch (error) {
      const { code, message }: FathomError = ioError(`open ${name}`, error);
      const problem = code === 'not-found' ? `${name} was moved or deleted, waiting for it to come back.` : message;
      if (problem === this.problem) return undefined;
      this.noteActivity();
      return (this.problem = problem);
    }
  }

  /** Hands over the next file. */
  take(): Source | undefined {
    return this.waiting.shift();
  }

  async close(): Promise<void> {
    await Promise.all(this.waiting.splice(0).map((source) => source.close()));
  }
}
