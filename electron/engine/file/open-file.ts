import type { Position } from '#shared/api/position';
import { isOutdated } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import { now } from '../base/clock';
import { packFolder, spoolFolder } from '../base/folders';
import { Notifier } from '../base/notifier';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import type { SourceOptions } from '../open/options';
import type { LevelCounts } from '../search/level-counts';
import { type Search } from '../search/search';
import type { Selector } from '../search/selector';
import { NO_BYTES } from '../source/byte-source';
import { FileSource, type Change } from '../source/file-source';
import { identityOf } from '../source/identity';
import { ioError } from '../source/io-error';
import { openWhenReady, type Source, type Target, type WaitOptions } from '../open/open-source';
import { Spool } from '../source/spool';
import { CurrentText, type TextOptions } from './current-text';
import type { Engine } from './engine';
import { NameWatch } from './name-watch';
import { Succession } from './succession';

export interface OpenOptions
  extends
    WaitOptions,
    Pick<TextOptions, 'choice' | 'logChoice' | 'savedFormats' | 'useCache'>,
    Pick<SourceOptions, 'onePass' | 'patient' | 'beforeUnpacking' | 'onUnpacking' | 'atArchive'> {
  onNotice?: (message: string) => void;
}

function sourceOptionsOf({ folders, unpacker }: Engine, { useCache }: OpenOptions): SourceOptions {
  return { folder: spoolFolder(folders), packFolder: useCache ? packFolder(folders) : undefined, unpacker };
}

/** A name and the text that it stands for, through growth, truncation and rotation. The window and the command share it. */
export class OpenFile {
  readonly changed = new Notifier();
  /** Goes up when offsets lose their meaning. */
  generation = 0;
  /** Goes up whenever the text may have changed. */
  revision = 0;
  private readonly current: CurrentText;
  private name?: NameWatch;
  private lookFailure?: string;
  private closed = false;
  private spoolEnded = false;
  /** Changes are applied one at a time. */
  private turn: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly engine: Engine,
    readonly target: Target,
    private readonly options: OpenOptions,
    /** Nothing after the file has been let go. */
    private source: Source | undefined,
  ) {
    this.current = new CurrentText(engine, {
      ...options,
      name: target.members?.at(-1) ?? target.name,
      onMisfits: (text, misfits) => this.inTurn(async () => text === this.text && this.current.reconsider(misfits)),
      onChange: () => this.revise(),
    });
  }

  static async open(engine: Engine, target: Target, options: OpenOptions): Promise<OpenFile> {
    const source = await openWhenReady(target, { ...options, ...sourceOptionsOf(engine, options) }, options);
    const file = new OpenFile(engine, target, options, source);
    try {
      await file.inTurn(() => file.adopt(source));
      return file;
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  get text(): TextFile {
    return this.current.text;
  }

  get choice(): FormatChoice {
    return this.current.choice;
  }

  get log(): Log {
    return this.current.log;
  }

  get logChoice(): LogChoice {
    return this.current.logChoice;
  }

  get spool(): Spool | undefined {
    return this.source instanceof Spool ? this.source : undefined;
  }

  /** A spool is still coming in. */
  get loading(): boolean {
    return this.spool !== undefined && !this.spoolEnded;
  }

  /** There is a name to follow, which a pipe or a file that was compressed from the start has not. */
  get watched(): boolean {
    return this.name !== undefined;
  }

  get successor(): NameWatch['successor'] {
    return this.name?.successor;
  }

  get detached(): NameWatch['detached'] {
    return this.name?.detached;
  }

  /** The file has been let go. */
  get gone(): boolean {
    return !this.source;
  }

  /** The handle is dead, and the name has yet to be opened again. */
  get lost(): boolean {
    return this.source instanceof FileSource && this.source.lost;
  }

  /** @param useEvents False only polls. */
  watch(useEvents = true): void {
    const { source, target } = this;
    if (!(source instanceof FileSource) || !('path' in target)) return;
    const succession = new Succession(target, sourceOptionsOf(this.engine, this.options), identityOf(source.stats));
    this.name = new NameWatch(succession, () => this.look(), useEvents);
  }

  /** Brings the text up to date with the disk. */
  look(): Promise<void> {
    return this.inTurn(async () => {
      const startedAt = now();
      try {
        if (!this.lost) await this.lookAtDisk().catch((error: unknown) => this.lost || Promise.reject(error as Error));
        if (this.lost) await this.reopen();
        if (!this.source && this.name?.succession.next) await this.moveOn();
        this.name?.noteLook(startedAt);
        this.lookFailure = undefined;
      } catch (error) {
        const { message } = ioError(`read ${this.target.name}`, error);
        if (!isOutdated(error) && message !== this.lookFailure) this.tell((this.lookFailure = message));
      }
      this.settle(startedAt);
    });
  }

  /**
   * Leaves the file for the one that has taken its name. With none, it lets the file go and shows nothing.
   * @param count It stays after all if there have been more changes than this by the time that its turn comes.
   */
  switchFile(count = Infinity): Promise<void> {
    return this.inTurn(async () => this.changed.count > count || this.moveOn().finally(() => this.settle()));
  }

  setChoice(choice: FormatChoice): Promise<void> {
    return this.inTurn(() => this.current.detectAfresh(this.text.source, choice));
  }

  setLogChoice(choice: LogChoice): void {
    this.current.chooseLog(choice);
  }

  /** Runs `work` on the text, and again from its start if the same content gets another encoding or handle. */
  async withText<T>(work: (text: TextFile) => Promise<T>): Promise<T> {
    for (const { generation } = this; ;) {
      const { text } = this;
      try {
        return await work(text);
      } catch (error) {
        if (this.lost) await this.look();
        if (!isOutdated(error) || text === this.text || generation !== this.generation) throw error;
      }
    }
  }

  /** A search of the text as it is now. */
  search(query: Selector): Search {
    return this.current.searches.for(query);
  }

  levels(): Promise<LevelCounts> {
    return this.current.levels();
  }

  /** Fills in the index from the cache, once, and has it stored again when it is complete. */
  async useCachedIndex(): Promise<void> {
    await this.current.index?.load();
  }

  /** Waits until a spool has come in far enough for `position` to mean something; with none, to its end. */
  async loaded(position?: Position, signal?: AbortSignal): Promise<void> {
    const reached = async ({ size, lines, format }: TextFile): Promise<boolean> => {
      if (position?.kind === 'byte') return size > position.byteOffset;
      return position?.kind === 'line' && (await lines.step(format.dataStart, position.lineNumber - 1, signal)) < size;
    };
    while (this.loading) {
      const { count } = this.changed;
      if (await this.withText(reached)) return;
      this.spool?.supply.want?.();
      await this.changed.after(count, signal);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.name?.close();
    this.current.close();
    await this.turn;
    await this.current.saveToCache();
    await Promise.all([this.source?.close(), this.name?.succession.close()]);
  }

  private async inTurn(work: () => Promise<unknown>): Promise<void> {
    const done = this.turn.then(() => (this.closed ? undefined : work()));
    this.turn = done.catch(() => undefined);
    await done;
  }

  private tell(message: string): void {
    this.options.onNotice?.(message);
  }

  private revise(): void {
    this.revision++;
    this.changed.notify();
  }

  private settle(triedAt?: number): void {
    if (this.name?.settle(this.source, triedAt)) this.changed.notify();
  }

  /** The name first: whatever was written to the old file before a rotation is then seen along with it. */
  private async lookAtDisk(): Promise<void> {
    await this.lookAtName();
    const change = this.source instanceof FileSource ? await this.source.look() : undefined;
    if (change) await this.apply(change);
  }

  private async lookAtName(): Promise<void> {
    const news = await this.name?.look();
    if (news) this.tell(news);
  }

  /** Goes on in whatever has the name now: from the same place if that holds the same text, and else from its start. */
  private async reopen(): Promise<void> {
    const { source: lost } = this;
    const succession = this.name?.succession;
    if (!succession || !(lost instanceof FileSource)) return;
    succession.forgetIdentity();
    await this.lookAtName();
    const { next, problem } = succession;
    if (!next && !problem?.missing) return;
    if (next instanceof FileSource && (await next.continues(lost))) {
      this.source = next;
      succession.advance();
      this.current.carryOver(next);
      await lost.close();
    } else await this.moveOn();
    this.tell(`The network share lost ${this.target.name}; ${next ? 'it was opened again' : 'waiting for it'}.`);
  }

  private async moveOn(): Promise<void> {
    const old = this.source;
    const next = this.name?.succession.next;
    // It is taken only once it has been read, so that a failure here passes over nothing.
    await this.adopt(next);
    if (next) this.name?.succession.advance();
    else this.name?.succession.forgetIdentity();
    await old?.close();
  }

  private async adopt(source: Source | undefined): Promise<void> {
    await this.current.detectAfresh(source ?? NO_BYTES, this.choice, () => {
      this.source = source;
      this.generation++;
      this.name?.forgetFile();
    });
    if (source instanceof Spool) this.followSpool(source);
  }

  /** The spool shows its new bytes only between changes, as a file does after a look. */
  private followSpool(spool: Spool): void {
    const { supply } = spool;
    let queued = false;
    let told: unknown;
    const catchUp = async (): Promise<void> => {
      queued = false;
      const { done, failure } = supply;
      if (!this.spoolEnded) {
        const written = spool.written();
        // The format is settled first, so that the first bytes are never shown in a format that was guessed from none.
        await this.current.redetectIfGrown(written, done);
        this.current.invalidate({ start: spool.size, end: (spool.size = written.size) });
        this.spoolEnded = done;
        this.revise();
      }
      if (failure && failure !== told) this.tell((told = failure).message);
    };
    const onChange = (): void => {
      if (queued) return;
      queued = true;
      this.inTurn(catchUp).catch((error: unknown) => this.tell(ioError(`read ${this.target.name}`, error).message));
    };
    this.spoolEnded = supply.done && spool.size === supply.length;
    supply.changed.subscribe(onChange);
    onChange();
  }

  private async apply(change: Change): Promise<void> {
    const { name } = this.target;
    this.name?.succession.noteActivity();
    // A follower must not take the file for finished while this is under way.
    this.settle();
    if (change.kind === 'written') this.current.invalidate(change);
    else if (change.kind === 'edited') {
      this.current.invalidate({ start: 0, end: this.text.size });
      this.tell(`${name} was changed in place.`);
    } else {
      this.generation++;
      this.current.restart();
      this.tell(`${name} was ${change.kind}.`);
    }
    await this.current.redetectIfGrown().finally(() => this.revise());
  }
}
