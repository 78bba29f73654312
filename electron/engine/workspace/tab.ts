import type { Notice, OpenRequest, Selects, TabInfo, TabStatus } from '#shared/api/results';
import type { ViewOptions } from '#shared/api/stored';
import { FathomError, isCancelled, messageFor } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import { Notifier } from '../base/notifier';
import type { Engine } from '../file/engine';
import { OpenFile } from '../file/open-file';
import type { Viewed } from '../file/viewed';
import { rotatedSet } from '../many/folder';
import { ManyFiles } from '../many/many-files';
import { EntryView } from '../rows/entry-view';
import { TextView } from '../rows/text-view';
import type { Documents } from '../store/documents';
import { addressOf, infoOf, isMany, type Subject } from './address';
import { anchorIn } from './anchors';
import { Bookmarks } from './bookmarks';
import { Indexing } from './indexing';
import type { Listing } from './listing';
import { ifSaid, openSubject, optionsOf, type Opener, type Remembered, type Unready } from './opening';
import { Place, type Restoring } from './place';

const WARM_UP_ROWS = 4;

/** What the command line said about a file. */
export interface TabOptions {
  members?: readonly string[];
  at?: string;
  follow?: boolean;
  selects?: Selects;
  choice?: FormatChoice;
  logChoice?: LogChoice;
  noCache?: boolean;
  /** For a text that is made from a file's. */
  modifiedAt?: number;
  /** As in `Target`. */
  within?: string;
  search?: boolean;
  /** It goes on from another tab. */
  start?: Remembered;
}

export interface TabContext {
  engine: Engine;
  documents: Documents;
  /** The rotated siblings of a file may be offered. */
  findsSiblings: boolean;
  /** Its name and its address have changed. */
  onRenamed(): void;
}

type State = Unready | { phase: 'ready'; file: Viewed; indexing: Indexing };

/** What one tab of a window shows: it opens that and reports on it. */
export class Tab {
  readonly changed = new Notifier();
  readonly bookmarks: Bookmarks;
  info: TabInfo;
  private readonly place: Place;
  private state: State = { phase: 'opening' };
  private opening = new AbortController();
  private notice?: Notice;
  private request?: OpenRequest;
  private serial = 0;
  private bookmarksRevision = 0;
  private holds = 0;
  private shown = false;
  private siblings?: number;
  private leaving?: Promise<void>;

  constructor(
    id: number,
    public subject: Subject,
    public options: TabOptions,
    private readonly context: TabContext,
  ) {
    const { bookmarks, session } = context.documents;
    this.info = infoOf(id, subject);
    this.place = new Place(session, addressOf(subject));
    this.bookmarks = new Bookmarks(bookmarks, () =>
      isMany(this.subject)
        ? this.subject.sources.map((source) => ({ address: addressOf(source), hidden: source.hidden }))
        : [{ address: this.address }],
    );
    this.ask(options);
    void this.open();
  }

  /** Nothing for a pipe. */
  get address(): string | undefined {
    return this.place.address;
  }

  get file(): Viewed {
    return this.ready.file;
  }

  get many(): ManyFiles | undefined {
    return this.isReady && this.file instanceof ManyFiles ? this.file : undefined;
  }

  /** Those that an export must not replace. */
  get files(): Viewed['files'] {
    return [this.info, ...(this.isReady ? this.file.files : [])];
  }

  get indexing(): Indexing {
    return this.ready.indexing;
  }

  get listing(): Listing {
    if (this.state.phase !== 'archive') throw new FathomError('changed', `${this.info.name} lists no files.`);
    return this.state.listing;
  }

  /** It lists an archive, or waits for a part of one. */
  get isUnpacking(): boolean {
    return this.state.phase === 'archive' || this.state.phase === 'waiting';
  }

  get isReady(): boolean {
    return this.state.phase === 'ready';
  }

  /** The file was asked for again while it is open. */
  reopen(options: TabOptions): void {
    this.options = options;
    this.ask(options);
    if (this.state.phase === 'failed') void this.open();
    if (!this.isReady) return;
    const [choice, logChoice] = [ifSaid(options.choice), ifSaid(options.logChoice)];
    if (logChoice) this.file.setLogChoice(logChoice);
    if (choice) this.file.setChoice(choice).catch((error: unknown) => this.tell(messageFor(error)));
  }

  setLogChoice(choice: LogChoice): Promise<void> {
    this.file.setLogChoice(choice);
    return this.remember(this.place.now.offset, this.place.now.options);
  }

  setLoading(loading: boolean): void {
    if (loading && this.state.phase === 'failed') void this.open();
    if (!loading && this.isReady) this.file.stop();
    else if (!loading && this.state.phase === 'archive') this.listing.stop();
    else if (!loading) this.opening.abort();
  }

  /** Keeps a deleted file from being let go, until the returned function is called. The tab in front has one. */
  hold(): () => void {
    this.holds++;
    return () => {
      this.holds--;
      this.letGoIfUnused();
    };
  }

  show(): void {
    if (!this.shown) void this.countSiblings();
    this.shown = true;
    this.changed.notify();
  }

  /** Detects the log's format and reads a few rows by it, so that the code for the first text is compiled. */
  async warmUp(): Promise<void> {
    if (!this.isReady) return;
    const { text, log } = this.file;
    const view = new EntryView(new TextView(text, 0, () => undefined), log, {});
    // What fails here fails again for the page, which says so.
    await view.read(this.place.now.offset, 1, WARM_UP_ROWS).catch(() => undefined);
  }

  switchFile(): Promise<void> {
    return this.file.successor ? this.leave() : Promise.resolve();
  }

  letGo(): Promise<void> {
    return this.file.detached ? this.leave() : Promise.resolve();
  }

  /** A source has been added or changed. */
  noteSources(): void {
    this.takeSubject(this.file);
    this.noteBookmarksChanged();
  }

  /** For another tab to go on from. */
  async whereabouts(): Promise<Remembered> {
    const { text, choice, logChoice } = this.file;
    const { offset, options } = this.place.now;
    return { anchor: (await anchorIn(text, offset)).anchor, options, choice, log: ifSaid(logChoice) };
  }

  noteBookmarksChanged(): void {
    this.bookmarksRevision++;
    this.changed.notify();
  }

  /** @param served The serial of the last request that the page has carried out. */
  remember(offset: number, options: ViewOptions, served = 0): Promise<void> {
    const { file } = this;
    if (this.request && this.request.serial <= served) this.request = undefined;
    return this.place.remember(file, { offset, options }, ifSaid(file.logChoice));
  }

  async status(): Promise<TabStatus> {
    if (this.state.phase === 'archive') return this.state.listing.status;
    if (this.state.phase !== 'ready') return this.state;
    const { file, indexing } = this.state;
    // A tab that nobody has looked at takes no time from the one in front. A file that cannot be read says so where its
    // rows should be.
    const [index, log] = await Promise.all([
      indexing.status(),
      this.shown ? file.log.format().catch(() => undefined) : undefined,
    ]);
    const { text, choice, generation, successor } = file;
    const { notice, request, bookmarksRevision, siblings } = this;
    return {
      phase: 'ready',
      size: text.size,
      format: text.format,
      revision: file.revision + indexing.measurements,
      bookmarksRevision:
        bookmarksRevision + generation + text.edits + (this.many?.placed.length ?? 0) + (file.loading ? 0 : 1),
      loading: file.loading ? { progress: file.progress } : undefined,
      detached: file.detached === 'abandoned' ? 'deleted' : file.detached,
      gone: file.gone,
      many: this.many?.status,
      ...{ choice, log, generation, successor, index, notice, request, siblings, remembered: this.place.now },
    };
  }

  async close(): Promise<void> {
    this.opening.abort();
    await this.place.saved;
    await this.leaving?.catch(() => undefined);
    if (this.state.phase === 'ready') await this.state.file.close();
  }

  private get ready(): { file: Viewed; indexing: Indexing } {
    if (this.state.phase !== 'ready') throw new FathomError('invalid', `${this.info.name} is not open.`);
    return this.state;
  }

  private letGoIfUnused(): void {
    if (this.holds === 0 && this.isReady && this.file.detached === 'abandoned')
      this.leave().catch((error: unknown) => this.tell(messageFor(error)));
  }

  private leave(): Promise<void> {
    return (this.leaving ??= this.leaveOnce().finally(() => (this.leaving = undefined)));
  }

  /** The lines of a file that has been replaced stay above those of the new one, unless nobody is there to see them. */
  private async leaveOnce(): Promise<void> {
    const { file, indexing } = this.ready;
    const { generation } = file;
    await file.look();
    if (generation !== file.generation || !(file.successor ?? file.detached)) return;
    const { name } = this.info;
    const replaced = file.successor !== undefined;
    if (file instanceof OpenFile && replaced && file.text.size > 0 && (this.holds > 0 || !file.isDeleted)) {
      const { choice, logChoice } = file;
      const { running } = indexing;
      this.tell(`${name} was replaced by a new file; the old lines are above.`);
      const many = await ManyFiles.after(this.context.engine, file, { ...optionsOf(this.opener), choice, logChoice });
      indexing.close();
      this.enterReady(many).setRunning(running);
      return;
    }
    await file.switchFile();
    if (file instanceof ManyFiles) this.tell('The deleted files have been let go.');
    else
      this.tell(
        replaced ? `Now showing the new ${name}.` : `${name} is gone and has been let go; waiting for it to come back.`,
      );
  }

  private ask({ at, follow, selects: given, search }: TabOptions): void {
    const selects = ifSaid(given);
    if (at !== undefined || follow || selects || search)
      this.request = { serial: ++this.serial, at, follow, selects, search };
    this.changed.notify();
  }

  private tell(message: string): void {
    this.notice = { serial: ++this.serial, message };
    this.changed.notify();
  }

  /** A folder or an archive among the sources has become its files, or the user has changed one. */
  private takeSubject(file: Viewed): void {
    if (!(file instanceof ManyFiles) || !isMany(this.subject)) return;
    this.subject = file.spec;
    this.info = infoOf(this.info.id, this.subject);
    this.place.address = addressOf(this.subject);
    this.context.onRenamed();
  }

  private async countSiblings(): Promise<void> {
    const { subject } = this;
    if (!this.context.findsSiblings || !('path' in subject) || subject.members) return;
    this.siblings = (await rotatedSet(subject.path)).length - 1 || undefined;
    if (this.siblings) this.changed.notify();
  }

  private enter(state: State): void {
    this.state = state;
    this.changed.notify();
  }

  private enterReady(file: Viewed): Indexing {
    const indexing = new Indexing(file, () => this.changed.notify());
    file.changed.subscribe(() => this.changed.notify());
    file.changed.subscribe(() => this.letGoIfUnused());
    this.enter({ phase: 'ready', file, indexing });
    return indexing;
  }

  private get opener(): Opener {
    const { signal } = this.opening;
    return {
      ...{ ...this.context, name: this.info.name, flags: this.options, stored: this.stored, signal },
      enter: (state) => this.enter(state),
      onChange: () => this.changed.notify(),
      onNotice: (message) => this.tell(message),
      whenInFront: () => this.whenInFront(signal),
    };
  }

  private get stored(): Remembered | undefined {
    return this.options.start ?? this.place.stored;
  }

  private async open(): Promise<void> {
    const { signal } = (this.opening = new AbortController());
    let file: Viewed | undefined;
    this.enter({ phase: 'opening' });
    try {
      const { subject } = this;
      file = await openSubject(subject, this.opener);
      this.takeSubject(file);
      const { stored } = this;
      if (stored) await this.place.restore(file, stored, this.restoring(signal));
      else if (file.spool && !('path' in subject)) this.ask({ ...this.options, follow: this.options.at === undefined });
      signal.throwIfAborted();
      file.watch();
      this.enterReady(file);
    } catch (error) {
      await file?.close();
      this.enter({
        phase: 'failed',
        message: isCancelled(error) ? `Stopped waiting for ${this.info.name}.` : messageFor(error),
      });
    }
  }

  /** A tab that is restored behind another, or one of many that are opened at once, unpacks nothing until then. */
  private async whenInFront(signal: AbortSignal): Promise<void> {
    while (this.holds === 0) await this.changed.after(this.changed.count, signal);
  }

  private restoring(signal: AbortSignal): Restoring {
    return {
      mayUnpack: this.request ? undefined : () => this.whenInFront(signal),
      onReached: (offset) => this.ask({ at: `@${offset}` }),
      onReplaced: () => this.tell(`${this.info.name} was replaced since it was last open, so it opens at the top.`),
      signal,
    };
  }
}
