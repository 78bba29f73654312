import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { WorkspaceState } from '#shared/api/results';
import { FathomError, onInternalError, reportFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import { packFolder, spoolFolder } from '../base/folders';
import { Notifier } from '../base/notifier';
import type { Engine } from '../file/engine';
import type { PartFile } from '../many/part-file';
import { oncePerSet } from '../many/rotated-names';
import type { Combining, ManySource } from '../many/spec';
import type { Target } from '../open/open-source';
import { PackCache } from '../pack/pack-cache';
import { removeAbandonedSpools } from '../source/spool-file';
import { eachOf, loadDocuments, type Documents } from '../store/documents';
import { addressOf, fileAt, isMany, subjectAt, type Subject } from './address';
import type { Host } from './host';
import { InternalErrors } from './internal-errors';
import { Tab, type TabOptions } from './tab';

/** A stalled disk must not keep the program from ending. */
const CLOSE_PATIENCE_MS = 1500;

const tooManyTabs = (): FathomError => new FathomError('too-large', `There can be at most ${limits.tabs} tabs.`);

/** The tabs and the stored state. It outlives any page, so a reload or a lost connection loses nothing. */
export class Workspace {
  readonly changed = new Notifier();
  readonly internalErrors: InternalErrors;
  tabs: Tab[] = [];
  documents!: Documents;
  private active?: Tab;
  private releaseActive?: () => void;
  private closedAddresses: string[] = [];
  private warning?: string;
  private readonly warned = new Set<string>();
  private nextId = 1;

  private constructor(
    readonly engine: Engine,
    readonly host: Host,
  ) {
    this.internalErrors = new InternalErrors(engine.folders, () => this.changed.notify());
  }

  static async load(engine: Engine, host: Host): Promise<Workspace> {
    const workspace = new Workspace(engine, host);
    onInternalError((failure) => workspace.internalErrors.add(failure));
    workspace.documents = await loadDocuments(engine.folders.state, (message) => workspace.warn(message));
    workspace.documents.settings.changed.subscribe(() => workspace.changed.notify());
    void removeAbandonedSpools(spoolFolder(engine.folders));
    void new PackCache(packFolder(engine.folders)).trim();
    return workspace;
  }

  state(): WorkspaceState {
    return {
      host: this.host.kind,
      platform: process.platform,
      command: this.host.command ?? 'fathom',
      tabs: this.tabs.map((tab) => tab.info),
      activeTab: this.active?.info.id,
      canReopen: this.closedAddresses.length > 0,
      recent: this.recent,
      settings: this.documents.settings.value,
      warning: this.warning,
      internalError: this.internalErrors.shown,
    };
  }

  get recent(): string[] {
    return this.host.desktop ? this.documents.session.value.recent : [];
  }

  warn(message: string | undefined): void {
    this.warning = message;
    this.changed.notify();
  }

  /** Shows an error that no request waits for. An internal one has a message of its own. */
  warnOf(error: unknown): void {
    const { code, message } = reportFailure(error);
    if (code !== 'internal' && code !== 'cancelled') this.warn(message);
  }

  /** For a condition that lasts, so that its warning stays dismissed. */
  warnOnce(message: string): void {
    if (!this.warned.has(message)) this.warn(message);
    this.warned.add(message);
  }

  warmUp(): void {
    void this.active?.warmUp();
  }

  /** Brings back the last session's tabs. Each opens on its own, so a missing file holds up no other. */
  restoreTabs(): void {
    const { tabs, activeTab } = this.documents.session.value;
    for (const address of tabs.slice(0, limits.tabs)) this.addTab(subjectAt(address), {});
    this.bringToFront(this.tabs.find((tab) => tab.address === activeTab) ?? this.tabs[0]);
  }

  /** Opens what a command line names. Only the host calls this, or `openPath`, with paths of its own. */
  async openNamed(
    named: (string | Target)[],
    { merge, rotated, newest, offsets }: Combining,
    options: TabOptions,
  ): Promise<void> {
    const { members } = options;
    const sourceOf = (one: string | Target): ManySource =>
      typeof one === 'string' ? { ...fileAt(resolve(one), members), rotated, newest } : { ...one, members };
    if (merge && named.length > 0)
      return this.openSubject(
        { kind: 'merge', sources: named.map((one, i) => ({ ...sourceOf(one), offsetMs: offsets?.[i] })) },
        options,
      );
    const isAnotherSet = oncePerSet();
    for (const one of named) {
      if (typeof one === 'string' && rotated && !members && !isAnotherSet(one)) continue;
      if (typeof one !== 'string') this.openSubject(sourceOf(one), options);
      else if (rotated || newest) this.openSubject({ kind: 'set', sources: [sourceOf(one)] }, options);
      else await this.openPath(one, options);
    }
  }

  /** Opens a tab, or shows the one that already has the file. */
  async openPath(given: string, options: TabOptions = {}): Promise<void> {
    const path = resolve(given);
    const target = { ...fileAt(path, options.members), within: options.within };
    const existing = await this.findTab(target);
    if (this.host.desktop) {
      const withPath = (recent: string[]): string[] =>
        [path, ...recent.filter((other) => other !== path)].slice(0, limits.recentFiles);
      this.documents.session.update((session) => ({ ...session, recent: withPath(session.recent) }), `recent ${path}`);
    }
    this.openSubject(target, options, existing);
  }

  openSubject(subject: Subject, options: TabOptions, existing = this.tabOf(subject)): void {
    existing?.reopen(options);
    this.activate(existing ?? this.addTab(subject, options));
  }

  /** Opens a tab for each of some files that a tab lists, and shows the first. */
  openMembers({ listing, options }: Tab, names: string[]): void {
    const tabs = names.map((name) => listing.pick(name)).map((target) => this.tabOf(target) ?? target);
    if (this.tabs.length + tabs.filter((tab) => !(tab instanceof Tab)).length > limits.tabs) throw tooManyTabs();
    const [first] = tabs.map((tab) => (tab instanceof Tab ? tab : this.addTab(tab, options)));
    this.activate(first ?? this.active);
  }

  async replaceTab(old: Tab, subject: Subject, options: TabOptions): Promise<void> {
    const index = this.tabs.indexOf(old);
    this.tabs = this.tabs.filter((other) => other !== old);
    this.openSubject(subject, options);
    this.move(this.active!, index);
    await old.close();
  }

  tab(id: number): Tab {
    const tab = this.tabs.find((other) => other.info.id === id);
    if (!tab) throw new FathomError('cancelled', 'That tab is closed.');
    return tab;
  }

  activate(tab: Tab | undefined): void {
    this.bringToFront(tab);
    this.changed.notify();
    if (!this.host.desktop) return;
    const tabs = this.tabs.flatMap(({ address }) => address ?? []);
    this.documents.session.update((session) => ({ ...session, tabs, activeTab: tab?.address }), 'tabs');
  }

  move(tab: Tab, index: number): void {
    this.tabs = this.tabs.filter((other) => other !== tab);
    this.tabs.splice(index, 0, tab);
    this.activate(this.active);
  }

  closeTab(tab: Tab): Promise<void> {
    const index = this.tabs.indexOf(tab);
    this.tabs = this.tabs.filter((other) => other !== tab);
    if (tab.address) this.closedAddresses = [...this.closedAddresses, tab.address].slice(-limits.recentFiles);
    this.activate(tab === this.active ? (this.tabs[index] ?? this.tabs.at(-1)) : this.active);
    return tab.close();
  }

  /** The parts of merges that come from a tab's file, and so are read as it is. */
  partsLike({ address }: Tab): PartFile[] {
    const parts = this.tabs.flatMap(({ many }) => (many && many.kind !== 'set' ? many.parts : []));
    return parts.filter(({ source }) => address !== undefined && addressOf(source) === address);
  }

  /** The saved formats have changed. A tab that was told to use the one that is `removed` goes back to detecting. */
  chooseLogsAgain(removed?: string): void {
    for (const tab of this.tabs.filter(({ isReady }) => isReady)) {
      const { logChoice } = tab.file;
      if (removed !== undefined && logChoice.name === removed) void tab.setLogChoice({});
      else tab.file.setLogChoice(logChoice);
    }
  }

  async reopenClosed(): Promise<void> {
    const address = this.closedAddresses.pop();
    const subject = address === undefined ? undefined : subjectAt(address);
    if (subject && 'path' in subject) await this.openPath(subject.path, { members: subject.members });
    else if (subject) this.openSubject(subject, {});
  }

  /** Returns a message for each store whose changes could not be saved. */
  async close(): Promise<string[]> {
    let timer: NodeJS.Timeout | undefined;
    const patience = new Promise((done) => (timer = setTimeout(done, CLOSE_PATIENCE_MS)));
    const closing = [...this.tabs.map((tab) => tab.close()), this.internalErrors.log.writing];
    await Promise.race([Promise.allSettled(closing), patience]);
    clearTimeout(timer);
    return this.save();
  }

  /** Saves what has changed, at once. Returns a message for each store that could not be saved. */
  async save(): Promise<string[]> {
    return (await Promise.all(eachOf(this.documents).map((store) => store.save()))).flatMap((failure) => failure ?? []);
  }

  private bringToFront(tab: Tab | undefined): void {
    const release = this.releaseActive;
    this.active = tab;
    this.releaseActive = tab?.hold();
    tab?.show();
    release?.();
  }

  private addTab(subject: Subject, options: TabOptions): Tab {
    if (this.tabs.length >= limits.tabs) throw tooManyTabs();
    const { engine, documents, host } = this;
    const tab = new Tab(this.nextId++, subject, options, {
      ...{ engine, documents, findsSiblings: host.desktop !== undefined },
      onRenamed: () => this.activate(this.active),
    });
    this.tabs = [...this.tabs, tab];
    return tab;
  }

  private tabOf(subject: Subject): Tab | undefined {
    const address = addressOf(subject);
    return address === undefined ? undefined : this.tabs.find((tab) => tab.address === address);
  }

  /** The tab for a file, or for the same by way of a link. A disk that does not answer soon is passed over. */
  private async findTab(target: Target): Promise<Tab | undefined> {
    const { tabs } = this;
    if (this.tabOf(target) || tabs.length === 0) return this.tabOf(target);
    const real = async (subject: Subject): Promise<string | undefined> =>
      isMany(subject) || !('path' in subject)
        ? undefined
        : Promise.race([
            realpath(subject.path).then(
              (path) => addressOf({ ...subject, path }),
              () => undefined,
            ),
            new Promise<undefined>((done) => setTimeout(done, 100, undefined).unref()),
          ]);
    const [wanted, ...open] = await Promise.all([target, ...tabs.map(({ subject }) => subject)].map(real));
    return wanted === undefined ? undefined : tabs[open.indexOf(wanted)];
  }
}
