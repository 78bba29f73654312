import { join } from 'node:path';
import { FathomError } from '#shared/errors';
import type { Position } from '#shared/position';
import type { DetectedFormat, FormatChoice } from '#shared/text/format';
import { spoolFolder, type Folders } from './folders';
import { CachedIndex } from './lines/cached-index';
import { Notifier } from './notifier';
import type { Geometry, TaskRunner } from './scan/task';
import type { ByteSource } from './source/byte-source';
import { FileSource, identityOf, type Change } from './source/file-source';
import { ioError } from './source/io-error';
import { openWhenReady, type Source, type Target, type WaitOptions } from './source/open-source';
import { PathWatch } from './source/path-watch';
import { Spool } from './source/spool';
import { Succession } from './source/succession';
import { TextFile } from './text-file';
import { detectFormat } from './text/detect-format';

export interface Engine {
  runner: TaskRunner;
  folders: Folders;
  geometry?: Geometry;
}

export interface OpenOptions extends WaitOptions {
  choice: FormatChoice;
  useCache: boolean;
  onNotice?: (message: string) => void;
}

const NO_BYTES: ByteSource = { fd: -1, size: 0, read: () => Promise.resolve(Buffer.alloc(0)) };

/** A name and the text that it stands for, through growth, truncation and rotation. The window and the command share it. */
export class OpenFile {
  readonly changed = new Notifier();
  text!: TextFile;
  /** Goes up when offsets lose their meaning. */
  generation = 0;
  /** Goes up whenever the text may have changed. */
  revision = 0;
  choice: FormatChoice;
  private index?: CachedIndex;
  private succession?: Succession;
  private pathWatch?: PathWatch;
  private sizeAtDetection = 0;
  private suspectOffset?: number;
  private lookFailure?: string;
  private closed = false;
  private spoolEnded = false;
  private lastState = '';
  /** Changes are applied one at a time. */
  private turn: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly engine: Engine,
    readonly target: Target,
    private readonly options: OpenOptions,
    /** Nothing after a deleted file has been let go. */
    private source: Source | undefined,
  ) {
    this.choice = options.choice;
  }

  static async open(engine: Engine, target: Target, options: OpenOptions): Promise<OpenFile> {
    const source = await openWhenReady(target, { folder: spoolFolder(engine.folders) }, options);
    const file = new OpenFile(engine, target, options, source);
    try {
      await file.inTurn(() => file.adopt(source));
      return file;
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  get spool(): Spool | undefined {
    return this.source instanceof Spool ? this.source : undefined;
  }

  /** A pipe or gzip is still coming in. */
  get loading(): boolean {
    return this.spool !== undefined && !this.spoolEnded;
  }

  get successor(): 'waiting' | 'ready' | undefined {
    const state = this.succession?.state;
    return state && !this.source ? 'ready' : state;
  }

  /** It is deleted and nobody seems to be writing to it. */
  get abandoned(): boolean {
    return this.source instanceof FileSource && this.source.stats.nlink === 0n && this.succession?.isQuiet() === true;
  }

  /** @param useEvents False only polls. */
  watch(useEvents = true): void {
    const { source, target } = this;
    if (!(source instanceof FileSource) || !('path' in target)) return;
    this.succession = new Succession(target, { folder: spoolFolder(this.engine.folders) }, identityOf(source.stats));
    this.pathWatch = new PathWatch(target.path, () => this.look(), useEvents);
  }

  /** Brings the text up to date with the disk. */
  look(): Promise<void> {
    return this.inTurn(async () => {
      const before = [this.revision, this.lastState];
      try {
        // The name first: whatever was written to the old file before a rotation is then seen along with it.
        const news = await this.succession?.look();
        const change = this.source instanceof FileSource ? await this.source.look() : undefined;
        if (change) await this.apply(change);
        if (news) this.options.onNotice?.(news);
        if (news) this.pathWatch?.rearm();
        this.lookFailure = undefined;
      } catch (error) {
        const { code, message } = ioError(`read ${this.target.name}`, error);
        if (code !== 'changed' && message !== this.lookFailure) this.options.onNotice?.((this.lookFailure = message));
      }
      this.lastState = `${this.successor} ${this.abandoned}`;
      if (before[0] !== this.revision || before[1] !== this.lastState) this.changed.notify();
    });
  }

  /** Leaves the file for the one that has taken its name. With none, it lets the file go and shows nothing. */
  switchFile(): Promise<void> {
    return this.inTurn(async () => {
      const old = this.source;
      const next = this.succession?.take();
      if (!next) this.succession?.forgetIdentity();
      if (next instanceof FileSource) await next.look();
      await this.adopt(next);
      await old?.close();
    });
  }

  setChoice(choice: FormatChoice): Promise<void> {
    return this.inTurn(async () => {
      this.install(await detectFormat(this.text.source, choice));
      this.choice = choice;
    });
  }

  /** The samples were plain ASCII, but the text at `offset` is not UTF-8: look again with that. */
  reconsiderEncoding(offset: number): Promise<void> {
    if (this.text.format.evidence !== 'ascii' || this.suspectOffset !== undefined) return Promise.resolve();
    this.suspectOffset = offset;
    return this.inTurn(() => this.redetect());
  }

  /** Fills in the index from the cache, once, and has it stored again when it is complete. */
  async useCachedIndex(): Promise<void> {
    await this.index?.load();
  }

  /** Waits until a pipe or gzip has come in far enough for `position` to mean something; with none, to its end. */
  async loaded(position?: Position, signal?: AbortSignal): Promise<void> {
    const reached = async (): Promise<boolean> => {
      const { size, lines, format } = this.text;
      if (position?.kind === 'byte') return size > position.byteOffset;
      return position?.kind === 'line' && (await lines.step(format.dataStart, position.lineNumber - 1, signal)) < size;
    };
    while (this.loading) {
      const { revision } = this;
      if (await reached()) return;
      if (revision === this.revision) await this.changed.next(signal);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.pathWatch?.close();
    this.text.close();
    await this.turn;
    await this.index?.save();
    await Promise.all([this.source?.close(), this.succession?.close()]);
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(() => (this.closed ? undefined : work()));
    this.turn = done.catch(() => undefined);
    return done;
  }

  private async adopt(source: Source | undefined): Promise<void> {
    const format = await detectFormat(source ?? NO_BYTES, this.choice);
    this.source = source;
    this.sizeAtDetection = source instanceof Spool ? 0 : (source?.size ?? 0);
    this.suspectOffset = undefined;
    this.generation++;
    this.install(format);
    if (source instanceof Spool) this.followSpool(source);
  }

  /** The spool shows its new bytes only between changes, as a file does after a look. */
  private followSpool(spool: Spool): void {
    let queued = false;
    this.spoolEnded = false;
    spool.onChange = () => {
      if (queued) return;
      queued = true;
      void this.inTurn(async () => {
        queued = false;
        const { done } = spool;
        const written = spool.written();
        // The format is settled first, so that the first bytes are never shown in a format that was guessed from none.
        await this.redetectIfGrown(written, done);
        this.text.invalidate({ start: spool.size, end: (spool.size = written.size) });
        this.spoolEnded = done;
        if (done && spool.failure) this.options.onNotice?.(spool.failure.message);
        this.revision++;
        this.changed.notify();
      }).catch((error: unknown) => this.options.onNotice?.(ioError(`read ${this.target.name}`, error).message));
    };
    spool.onChange();
  }

  private async apply(change: Change): Promise<void> {
    const { name } = this.target;
    const { source, size } = this.text;
    this.succession?.noteActivity();
    this.revision++;
    if (change.kind === 'written') {
      this.text.invalidate(change);
      await this.redetectIfGrown(source);
    } else if (change.kind === 'edited') {
      this.text.invalidate({ start: 0, end: size });
      this.options.onNotice?.(`${name} was changed in place.`);
    } else {
      this.generation++;
      this.suspectOffset = undefined;
      this.install(this.text.format, false);
      this.options.onNotice?.(`${name} was ${change.kind}.`);
      await this.redetect();
    }
  }

  /** A guess made from little text is made again each time that the text has doubled. */
  private async redetectIfGrown(source: ByteSource, final = false): Promise<void> {
    if (final || source.size >= 2 * this.sizeAtDetection) await this.redetect(source);
  }

  private async redetect(source = this.text.source): Promise<void> {
    this.sizeAtDetection = source.size;
    const format = await detectFormat(source, this.choice, this.suspectOffset);
    const essence = ({ encoding, ending, dataStart }: DetectedFormat): string =>
      JSON.stringify([encoding, ending, dataStart]);
    if (essence(format) === essence(this.text.format)) Object.assign(this.text.format, format);
    else this.install(format);
  }

  private install(format: DetectedFormat, notify = true): void {
    const { source, engine } = this;
    const text = new TextFile(source ?? NO_BYTES, { ...format }, engine.runner, engine.geometry);
    (this.text as TextFile | undefined)?.close(
      new FathomError('changed', `${this.target.name} changed while it was being read.`),
    );
    this.text = text;
    const cached = this.options.useCache && source instanceof FileSource;
    this.index = cached ? new CachedIndex(join(engine.folders.cache, 'index'), text, source) : undefined;
    this.revision++;
    if (notify) this.changed.notify();
  }
}
