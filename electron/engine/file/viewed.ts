import type { Position } from '#shared/api/position';
import { isOutdated, type FathomError } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import { Notifier } from '../base/notifier';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import type { Levels } from '../search/level-counts';
import type { Search } from '../search/search';
import { Searches } from '../search/searches';
import type { Selector } from '../search/selector';
import type { Spool } from '../source/spool';
import type { NameWatch } from './name-watch';

/** A text through time, as a tab or a command has it: of one file, or of many. */
export abstract class Viewed {
  readonly changed = new Notifier();
  /** Goes up when offsets lose their meaning. */
  generation = 0;
  /** Goes up whenever the text may have changed. */
  revision = 0;
  /** A follower has had all that lies before this offset. While it `isReading`, it has yet to say how much more. */
  readTo = 0;
  isReading = false;
  protected closed = false;
  /** Changes are applied one at a time. */
  protected turn: Promise<unknown> = Promise.resolve();

  /** What messages call it. */
  abstract readonly name: string;
  abstract readonly text: TextFile;
  abstract readonly log: Log;
  abstract readonly choice: FormatChoice;
  abstract readonly logChoice: LogChoice;
  /** Its one source, if that is a pipe or is unpacked. */
  abstract readonly spool: Spool | undefined;
  /** More of it is being read or unpacked. */
  abstract readonly loading: boolean;
  /** From 0 to 1 for what is unpacked; nothing for a pipe or a plain file. */
  abstract readonly progress: number | undefined;
  /** Why some of it is missing. */
  abstract readonly failure: FathomError | undefined;
  /** There is a name to follow, which a pipe or a file that was compressed from the start has not. */
  abstract readonly watched: boolean;
  abstract readonly successor: NameWatch['successor'];
  abstract readonly detached: NameWatch['detached'];
  /** The file has been let go. */
  abstract readonly gone: boolean;
  /** The handle is dead, and the name has yet to be opened again. */
  abstract readonly lost: boolean;
  /** The files that it reads, by the names that they had and as they were opened. */
  abstract readonly files: { path?: string; identity?: string }[];

  abstract watch(): void;
  /** Brings the text up to date with the disk. */
  abstract look(): Promise<void>;
  /**
   * Leaves a file that has lost its name, for the one that has taken that if there is one.
   * @param count It stays after all if there have been more changes than this by the time that its turn comes.
   */
  abstract switchFile(count?: number): Promise<void>;
  abstract setChoice(choice: FormatChoice): Promise<void>;
  abstract setLogChoice(choice: LogChoice): void;
  abstract levels(): Promise<Levels>;
  /** Fills in the index from the cache, once, and has it stored again when it is complete. */
  abstract useCachedIndex(): Promise<void>;
  /** Someone wants more than has been unpacked. */
  abstract want(): void;
  /** Keeps what has been read or unpacked, and takes no more. */
  abstract stop(): void;
  abstract close(): Promise<void>;

  /** A reader has found the text outdated. This waits for the next one, if that is not there yet. */
  abstract catchUp(): Promise<void>;

  /** Runs `work` on the text, and again from its start if the same content gets another encoding or handle. */
  async withText<T>(work: (text: TextFile) => Promise<T>): Promise<T> {
    for (const { generation } = this; ;) {
      const { text } = this;
      try {
        return await work(text);
      } catch (error) {
        if (isOutdated(error) || this.lost) await this.catchUp();
        if (!isOutdated(error) || text === this.text || generation !== this.generation) throw error;
      }
    }
  }

  /** A search of the text as it is now. */
  search(query: Selector): Search {
    return Searches.of(this.text).for(query);
  }

  /** Waits until it has come in far enough for `position` to mean something; with none, to its end. */
  async loaded(position?: Position, signal?: AbortSignal): Promise<void> {
    const reached = async ({ size, lines, format }: TextFile): Promise<boolean> => {
      if (position?.kind === 'byte') return size > position.byteOffset;
      return position?.kind === 'line' && (await lines.step(format.dataStart, position.lineNumber - 1, signal)) < size;
    };
    while (this.loading) {
      const { count } = this.changed;
      if (await this.withText(reached)) return;
      this.want();
      await this.changed.after(count, signal);
    }
  }

  protected async inTurn(work: () => Promise<unknown>): Promise<void> {
    const done = this.turn.then(() => (this.closed ? undefined : work()));
    this.turn = done.catch(() => undefined);
    await done;
  }

  protected revise(): void {
    this.revision++;
    this.changed.notify();
  }
}
