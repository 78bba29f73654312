import type { FileStatus } from '#shared/api/results';
import { DEFAULT_OPTIONS } from '#shared/api/settings';
import { limits } from '#shared/limits';
import type { Viewed } from '../file/viewed';
import type { Documents, RememberedFile } from '../store/documents';
import { anchorFinder, anchorIn } from './anchors';

export interface Restoring {
  /** Settles when the file may be unpacked as far as the place. Without it, the place is not worth that. */
  mayUnpack?: () => Promise<void>;
  /** The place has been unpacked, and the user is still at the top. */
  onReached(offset: number): void;
  onReplaced(): void;
  signal: AbortSignal;
}

/** Where the user is in a tab's file, and with which options. That of a pipe has no address to be stored under. */
export class Place {
  now: FileStatus['remembered'] = { offset: 0, options: DEFAULT_OPTIONS };
  /** Settles when all that it was told is with the store. */
  saved: Promise<void> = Promise.resolve();
  /** A place that has yet to be unpacked. The top, which is on show meanwhile, does not replace it. */
  private awaited?: RememberedFile['anchor'];

  constructor(
    private readonly session: Documents['session'],
    public address: string | undefined,
  ) {}

  get stored(): RememberedFile | undefined {
    return this.session.value.files.find(({ path }) => path === this.address);
  }

  remember({ text, choice }: Viewed, now: Place['now'], log: RememberedFile['log']): Promise<void> {
    const { address: path } = this;
    const { offset, options } = (this.now = now);
    if (offset > 0) this.awaited = undefined;
    if (path === undefined) return this.saved;
    return (this.saved = this.saved.then(async () => {
      const anchor = this.awaited ?? (await anchorIn(text, offset).catch(() => undefined))?.anchor;
      if (!anchor) return;
      const withEntry = (files: RememberedFile[]): RememberedFile[] =>
        [{ path, anchor, options, choice, log }, ...files.filter((other) => other.path !== path)].slice(
          0,
          limits.rememberedFiles,
        );
      this.session.update((session) => ({ ...session, files: withEntry(session.files) }), `file ${path}`);
    }));
  }

  /** A compressed file that is not in the cache shows its first text at once, and goes to the place later. */
  async restore(
    file: Viewed,
    { anchor, options }: Pick<RememberedFile, 'anchor' | 'options'>,
    restoring: Restoring,
  ): Promise<void> {
    const find = (): Promise<number | undefined> => file.withText((text) => anchorFinder(text)(anchor));
    // Among many files, only the anchor can tell which of them has the place.
    const end = file.spool ? anchor.here.offset + anchor.here.length : Infinity;
    this.now = { offset: 0, options };
    if (file.spool && file.progress === undefined) return;
    const offset = await find();
    if (offset !== undefined) this.now = { offset, options };
    else if (!file.loading || end <= file.text.size) {
      this.now = { offset: 0, options: { ...options, follow: false } };
      restoring.onReplaced();
    } else if (restoring.mayUnpack) {
      this.awaited = anchor;
      void restoring
        .mayUnpack()
        .then(() => file.loaded(file.spool && { kind: 'byte', byteOffset: end }, restoring.signal))
        .then(async () => {
          // A pass that was stopped short says nothing of the place.
          if (file.failure && file.text.size < end) return;
          const reached = await find();
          if (reached === undefined) restoring.onReplaced();
          else if (this.awaited) restoring.onReached(reached);
          this.awaited = undefined;
        })
        .catch(() => undefined);
    }
  }
}
