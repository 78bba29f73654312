import type { FileStatus } from '#shared/api/results';
import { DEFAULT_OPTIONS } from '#shared/api/settings';
import { limits } from '#shared/limits';
import type { OpenFile } from '../file/open-file';
import { anchorAt, anchorHolds } from '../store/anchor';
import type { Documents, RememberedFile } from '../store/documents';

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
    private readonly address: string | undefined,
  ) {}

  get stored(): RememberedFile | undefined {
    return this.session.value.files.find(({ path }) => path === this.address);
  }

  remember({ text, choice }: OpenFile, now: Place['now'], log: RememberedFile['log']): Promise<void> {
    const { address: path } = this;
    const { offset, options } = (this.now = now);
    if (offset > 0) this.awaited = undefined;
    if (path === undefined) return this.saved;
    return (this.saved = this.saved.then(async () => {
      const anchor = this.awaited ?? (await anchorAt(text.source, offset).catch(() => undefined));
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
  async restore(file: OpenFile, { anchor, options }: RememberedFile, restoring: Restoring): Promise<void> {
    const { offset, length } = anchor.here;
    const holds = async (): Promise<boolean> => {
      const held = await anchorHolds(file.text.source, anchor);
      if (!held) restoring.onReplaced();
      return held;
    };
    this.now = { offset: 0, options };
    if (file.spool && file.spool.progress === undefined) return;
    if (!file.loading || offset + length <= file.text.size) {
      this.now = (await holds()) ? { offset, options } : { offset: 0, options: { ...options, follow: false } };
    } else if (restoring.mayUnpack) {
      this.awaited = anchor;
      void restoring
        .mayUnpack()
        .then(() => file.loaded({ kind: 'byte', byteOffset: offset + length }, restoring.signal))
        .then(async () => {
          // A pass that was stopped short says nothing of the place.
          if (file.spool?.failure && file.text.size < offset + length) return;
          if ((await holds()) && this.awaited) restoring.onReached(offset);
          this.awaited = undefined;
        })
        .catch(() => undefined);
    }
  }
}
