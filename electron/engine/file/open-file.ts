import { isOutdated, messageFor, type FathomError } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import { now } from '../base/clock';
import { packFolder, spoolFolder } from '../base/folders';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import type { SourceOptions } from '../open/options';
import type { LevelCounts } from '../search/level-counts';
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
import { Viewed } from './viewed';

export interface OpenOptions
  extends
    WaitOptions,
    Pick<TextOptions, 'choice' | 'logChoice' | 'savedFormats' | 'useCache' | 'modifiedAt'>,
    Pick<SourceOptions, 'onePass' | 'patient' | 'beforeUnpacking' | 'onUnpacking' | 'atArchive'> {
  onNotice?: (message: string) => void;
}

function sourceOptionsOf({ folders, unpacker }: Engine, { useCache }: OpenOptions): SourceOptions {
  return { folder: spoolFolder(folders), packFolder: useCache ? packFolder(folders) : undefined, unpacker };
}

/** A name and the text that it stands for, through growth, truncation and rotation. The window and the command share it. */
export class OpenFile extends Viewed {
  private readonly current: CurrentText;
  private nameWatch?: NameWatch;
  private lookFailure?: string;
  private spoolEnded = false;

  private constructor(
    private readonly engine: Engine,
    readonly target: Target,
    private readonly options: OpenOptions,
    /** Nothing after the file has been let go. */
    private source: Source | undefined,
  ) {
    super();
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

  get name(): string {
    return this.target.name;
  }

  /** Equal for two that have opened one file, or one member of an archive. */
  get identity(): string | undefined {
    const identity = this.source?.stamp?.identity;
    // Some network and virtual drives number every file 0.
    return identity === undefined || /:0(-|$)/.test(identity) ? undefined : identity;
  }

  /** Whether it is all the text of the file with this identity, unpacked or not. */
  isOf(identity: string | undefined): boolean {
    return identity !== undefined && this.identity?.replace(/(-z)+$/, '') === identity;
  }

  get files(): Viewed['files'] {
    const { target, source } = this;
    return [{ path: 'path' in target ? target.path : undefined, identity: source?.stamp?.identity }];
  }

  /** No name leads to it any more, as of the last look. */
  get isDeleted(): boolean {
    return this.source instanceof FileSource && this.source.stats.nlink === 0n;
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

  get progress(): number | undefined {
    return this.spool?.progress;
  }

  get failure(): FathomError | undefined {
    return this.spool?.failure;
  }

  get loading(): boolean {
    return this.spool !== undefined && !this.spoolEnded;
  }

  get watched(): boolean {
    return this.nameWatch !== undefined;
  }

  get successor(): NameWatch['successor'] {
    return this.nameWatch?.successor;
  }

  get detached(): NameWatch['detached'] {
    return this.nameWatch?.detached;
  }

  get gone(): boolean {
    return !this.source;
  }

  get lost(): boolean {
    return this.source instanceof FileSource && this.source.lost;
  }

  /** @param useEvents False only polls. */
  watch(useEvents = true, pollMs?: number): void {
    const { source, target } = this;
    if (!(source instanceof FileSource) || !('path' in target)) return;
    const succession = new Succession(target, sourceOptionsOf(this.engine, this.options), identityOf(source.stats));
    this.nameWatch = new NameWatch(succession, () => this.look(), { useEvents, pollMs });
  }

  async unwatch(): Promise<void> {
    await this.inTurn(async () => {
      const { nameWatch } = this;
      this.nameWatch = undefined;
      nameWatch?.close();
      this.changed.notify();
      await nameWatch?.succession.close();
    });
  }

  look(): Promise<void> {
    return this.inTurn(async () => {
      const startedAt = now();
      try {
        if (!this.lost) await this.lookAtDisk().catch((error: unknown) => this.lost || Promise.reject(error as Error));
        if (this.lost) await this.reopen();
        if (!this.source && this.nameWatch?.succession.next) await this.moveOn();
        this.nameWatch?.noteLook(startedAt);
        this.lookFailure = undefined;
      } catch (error) {
        const failure = ioError(`read ${this.target.name}`, error);
        if (!isOutdated(error) && failure.message !== this.lookFailure) {
          this.lookFailure = failure.message;
          this.tell(messageFor(failure));
        }
      }
      this.settle(startedAt);
    });
  }

  /** Gives the file that has taken this one's name, which watches that from now on. This one stays as it is. */
  async handOver(): Promise<OpenFile | undefined> {
    let heir: OpenFile | undefined;
    await this.inTurn(async () => {
      const { engine, target, options, choice, logChoice, nameWatch } = this;
      const next = nameWatch?.succession.next;
      if (!next) return;
      const file = new OpenFile(engine, target, { ...options, choice, logChoice }, next);
      await file.inTurn(() => file.adopt(next));
      nameWatch.succession.advance();
      file.nameWatch = nameWatch.passTo(() => file.look());
      [heir, this.nameWatch] = [file, undefined];
      this.changed.notify();
    });
    return heir;
  }

  /** With no file to go on in, it shows nothing until one has the name. */
  switchFile(count = Infinity): Promise<void> {
    return this.inTurn(async () => this.changed.count > count || this.moveOn().finally(() => this.settle()));
  }

  setChoice(choice: FormatChoice): Promise<void> {
    return this.inTurn(() => this.current.detectAfresh(this.text.source, choice));
  }

  setLogChoice(choice: LogChoice): void {
    this.current.chooseLog(choice);
  }

  levels(): Promise<LevelCounts> {
    return this.current.levels();
  }

  async useCachedIndex(): Promise<void> {
    await this.current.index?.load();
  }

  async catchUp(): Promise<void> {
    if (this.lost) await this.look();
  }

  want(): void {
    this.spool?.supply.want?.();
  }

  stop(): void {
    this.spool?.supply.stop?.();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.nameWatch?.close();
    this.current.close();
    await this.turn;
    await this.current.saveToCache();
    await Promise.all([this.source?.close(), this.nameWatch?.succession.close()]);
  }

  private tell(message: string): void {
    this.options.onNotice?.(message);
  }

  private settle(triedAt?: number): void {
    if (this.nameWatch?.settle(this.source, triedAt)) this.changed.notify();
  }

  /** The name first: whatever was written to the old file before a rotation is then seen along with it. */
  private async lookAtDisk(): Promise<void> {
    await this.lookAtName();
    const change = this.source instanceof FileSource ? await this.source.look() : undefined;
    if (change) await this.apply(change);
  }

  private async lookAtName(): Promise<void> {
    const news = await this.nameWatch?.look();
    if (news) this.tell(news);
  }

  /** Goes on in whatever has the name now: from the same place if that holds the same text, and else from its start. */
  private async reopen(): Promise<void> {
    const { source: lost } = this;
    const succession = this.nameWatch?.succession;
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
    const next = this.nameWatch?.succession.next;
    // It is taken only once it has been read, so that a failure here passes over nothing.
    await this.adopt(next);
    if (next) this.nameWatch?.succession.advance();
    else this.nameWatch?.succession.forgetIdentity();
    await old?.close();
  }

  private async adopt(source: Source | undefined): Promise<void> {
    await this.current.detectAfresh(source ?? NO_BYTES, this.choice, () => {
      this.source = source;
      this.generation++;
      this.nameWatch?.forgetFile();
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
      if (failure && failure !== told) this.tell(messageFor((told = failure)));
    };
    const onChange = (): void => {
      if (queued) return;
      queued = true;
      this.inTurn(catchUp).catch((error: unknown) => this.tell(messageFor(ioError(`read ${this.target.name}`, error))));
    };
    this.spoolEnded = supply.done && spool.size === supply.length;
    supply.changed.subscribe(onChange);
    onChange();
  }

  private async apply(change: Change): Promise<void> {
    const { name } = this.target;
    this.nameWatch?.succession.noteActivity();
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
