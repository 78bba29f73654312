import type { Notice, OpenRequest, Selects, TabInfo, TabStatus } from '#shared/api/results';
import type { ViewOptions } from '#shared/api/stored';
import { FathomError, isCancelled, toFailure } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import { stripEscapes } from '#shared/text/escapes';
import type { FormatChoice } from '#shared/text/format';
import type { Archive } from '../archive/archive';
import { Notifier } from '../base/notifier';
import type { Engine } from '../file/engine';
import { OpenFile } from '../file/open-file';
import { EntryView } from '../rows/entry-view';
import { RowReader } from '../rows/row-reader';
import { TextView } from '../rows/text-view';
import type { Target } from '../open/open-source';
import type { Documents } from '../store/documents';
import { addressOf } from './address';
import { Bookmarks } from './bookmarks';
import { Indexing } from './indexing';
import { Listing } from './listing';
import { Place, type Restoring } from './place';

/** The lines of a rotated file that stay readable in the notice after its handle is closed. */
const LAST_LINES = 200;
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
}

type State =
  | Exclude<TabStatus, { phase: 'ready' | 'archive' }>
  | { phase: 'archive'; listing: Listing }
  | { phase: 'ready'; file: OpenFile; indexing: Indexing };

function ifSaid<T extends object>(flags: T | undefined): T | undefined {
  return Object.values(flags ?? {}).some((value) => value !== undefined) ? flags : undefined;
}

/** One file in a window: it opens it and reports on it. */
export class Tab {
  readonly changed = new Notifier();
  readonly bookmarks: Bookmarks;
  readonly info: TabInfo;
  /** Nothing for a pipe. */
  readonly address?: string;
  private readonly place: Place;
  private state: State = { phase: 'opening' };
  private opening = new AbortController();
  private notice?: Notice;
  private request?: OpenRequest;
  private serial = 0;
  private bookmarksRevision = 0;
  private holds = 0;
  private shown = false;
  private leaving?: Promise<void>;

  constructor(
    id: number,
    private readonly target: Target,
    public options: TabOptions,
    private readonly engine: Engine,
    private readonly documents: Documents,
  ) {
    const { members } = target;
    const name = members?.at(-1)?.split('/').at(-1) || target.name;
    this.info = { id, name, path: 'path' in target ? target.path : undefined, members };
    this.address = addressOf(this.info);
    this.bookmarks = new Bookmarks(documents.bookmarks, this.address);
    this.place = new Place(documents.session, this.address);
    this.ask(options);
    void this.open();
  }

  get file(): OpenFile {
    return this.ready.file;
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
    if (choice) this.file.setChoice(choice).catch((error: unknown) => this.tell(toFailure(error).message));
  }

  setLogChoice(choice: LogChoice): Promise<void> {
    this.file.setLogChoice(choice);
    return this.remember(this.place.now.offset, this.place.now.options);
  }

  setLoading(loading: boolean): void {
    if (loading && this.state.phase === 'failed') void this.open();
    if (!loading && this.isReady) this.file.spool?.supply.stop?.();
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
    const { notice, request, bookmarksRevision } = this;
    return {
      phase: 'ready',
      size: text.size,
      format: text.format,
      revision: file.revision + indexing.measurements,
      bookmarksRevision: bookmarksRevision + generation + text.edits + (file.loading ? 0 : 1),
      loading: file.loading ? { progress: file.spool?.progress } : undefined,
      detached: file.detached === 'abandoned' ? 'deleted' : file.detached,
      gone: file.gone,
      ...{ choice, log, generation, successor, index, notice, request, remembered: this.place.now },
    };
  }

  async close(): Promise<void> {
    this.opening.abort();
    await this.place.saved;
    if (this.state.phase === 'ready') await this.state.file.close();
  }

  private get ready(): { file: OpenFile; indexing: Indexing } {
    if (this.state.phase !== 'ready') throw new FathomError('invalid', `${this.info.name} is not open.`);
    return this.state;
  }

  private letGoIfUnused(): void {
    if (this.holds === 0 && this.isReady && this.file.detached === 'abandoned')
      this.leave().catch((error: unknown) => this.tell(toFailure(error).message));
  }

  private leave(): Promise<void> {
    return (this.leaving ??= this.leaveOnce().finally(() => (this.leaving = undefined)));
  }

  private async leaveOnce(): Promise<void> {
    const { file } = this;
    const { generation } = file;
    await file.look();
    if (generation !== file.generation || !(file.successor ?? file.detached)) return;
    const rows = await new RowReader(file.text, () => undefined).read(
      { start: 0, end: file.text.size },
      -1,
      LAST_LINES,
    );
    const { name } = this.info;
    const replaced = file.successor !== undefined;
    await file.switchFile();
    this.tell(
      replaced ? `Now showing the new ${name}.` : `${name} is gone and has been let go; waiting for it to come back.`,
      rows.reverse().map((row) => stripEscapes(row.text)),
    );
  }

  private ask({ at, follow, selects: given }: TabOptions): void {
    const selects = ifSaid(given);
    if (at !== undefined || follow || selects) this.request = { serial: ++this.serial, at, follow, selects };
    this.changed.notify();
  }

  private tell(message: string, lastLines?: string[]): void {
    this.notice = { serial: ++this.serial, message, lastLines };
    this.changed.notify();
  }

  private enter(state: State): void {
    this.state = state;
    this.changed.notify();
  }

  private async open(): Promise<void> {
    const { signal } = (this.opening = new AbortController());
    const { stored } = this.place;
    let file: OpenFile | undefined;
    this.enter({ phase: 'opening' });
    try {
      file = await OpenFile.open(this.engine, this.target, {
        choice: ifSaid(this.options.choice) ?? stored?.choice ?? {},
        logChoice: ifSaid(this.options.logChoice) ?? stored?.log,
        savedFormats: () => this.documents.formats.value,
        useCache: !this.options.noCache,
        waitForMissing: this.options.follow,
        signal,
        onWait: (message) => this.enter({ phase: 'waiting', message }),
        onNotice: (message) => this.tell(message),
        beforeUnpacking: () => this.whenInFront(signal),
        onUnpacking: (progress) => {
          if (this.state.phase !== 'archive')
            this.enter({ phase: 'waiting', message: `Unpacking as far as ${this.info.name}…`, progress });
        },
        atArchive: (archive) => this.list(archive, signal),
      });
      if (stored) await this.place.restore(file, stored, this.restoring(signal));
      else if (file.spool && !('path' in this.target))
        this.ask({ ...this.options, follow: this.options.at === undefined });
      signal.throwIfAborted();
      file.watch();
      file.changed.subscribe(() => this.changed.notify());
      file.changed.subscribe(() => this.letGoIfUnused());
      this.enter({ phase: 'ready', file, indexing: new Indexing(file, () => this.changed.notify()) });
    } catch (error) {
      await file?.close();
      this.enter({
        phase: 'failed',
        message: isCancelled(error) ? `Stopped waiting for ${this.info.name}.` : toFailure(error).message,
      });
    }
  }

  /** A tab that is restored behind another, or one of many that are opened at once, unpacks nothing until then. */
  private async whenInFront(signal: AbortSignal): Promise<void> {
    while (this.holds === 0) await this.changed.after(this.changed.count, signal);
  }

  private async list(archive: Archive, signal: AbortSignal): Promise<void> {
    const listing = new Listing(archive, () => this.changed.notify());
    this.enter({ phase: 'archive', listing });
    await listing.show(signal);
    this.enter({ phase: 'opening' });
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
