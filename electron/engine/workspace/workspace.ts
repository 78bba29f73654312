import { realpath } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { WorkspaceState } from '#shared/api/results';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { spoolFolder } from '../base/folders';
import { Notifier } from '../base/notifier';
import type { Engine } from '../file/engine';
import type { Target } from '../source/open-source';
import { removeAbandonedSpools } from '../source/spool-file';
import { eachOf, loadDocuments, type Documents } from '../store/documents';
import type { Host } from './host';
import { Tab, type TabOptions } from './tab';

/** A stalled disk must not keep the program from ending. */
const CLOSE_PATIENCE_MS = 1500;

/** The tabs and the stored state. It outlives any page, so a reload or a lost connection loses nothing. */
export class Workspace {
  readonly changed = new Notifier();
  tabs: Tab[] = [];
  documents!: Documents;
  private active?: Tab;
  private releaseActive?: () => void;
  private closedPaths: string[] = [];
  private warning?: string;
  private nextId = 1;

  private constructor(
    readonly engine: Engine,
    readonly host: Host,
  ) {}

  static async load(engine: Engine, host: Host): Promise<Workspace> {
    const workspace = new Workspace(engine, host);
    workspace.documents = await loadDocuments(engine.folders.state, (message) => workspace.warn(message));
    workspace.documents.settings.changed.subscribe(() => workspace.changed.notify());
    void removeAbandonedSpools(spoolFolder(engine.folders));
    return workspace;
  }

  state(): WorkspaceState {
    return {
      host: this.host.kind,
      platform: process.platform,
      command: this.host.command ?? 'fathom',
      tabs: this.tabs.map((tab) => tab.info),
      activeTab: this.active?.info.id,
      canReopen: this.closedPaths.length > 0,
      recent: this.recent,
      settings: this.documents.settings.value,
      warning: this.warning,
    };
  }

  get recent(): string[] {
    return this.host.desktop ? this.documents.session.value.recent : [];
  }

  warn(message: string | undefined): void {
    this.warning = message;
    this.changed.notify();
  }

  warmUp(): void {
    void this.active?.warmUp();
  }

  /** Brings back the last session's tabs. Each opens on its own, so a missing file holds up no other. */
  restoreTabs(): void {
    const { tabs, activeTab } = this.documents.session.value;
    for (const path of tabs.slice(0, limits.tabs)) this.addTab({ name: basename(path), path }, {});
    this.bringToFront(this.tabs.find((tab) => tab.info.path === activeTab) ?? this.tabs[0]);
  }

  /** Opens a tab, or shows the one that already has the file. Only the host calls this with a path of its own. */
  async openPath(given: string, options: TabOptions = {}): Promise<void> {
    const path = resolve(given);
    const existing = await this.findTab(path);
    existing?.reopen(options);
    const tab =
      existing ??
      this.tabs.find((other) => other.info.path === path) ??
      this.addTab({ name: basename(path), path }, options);
    if (this.host.desktop) {
      const withPath = (recent: string[]): string[] =>
        [path, ...recent.filter((other) => other !== path)].slice(0, limits.recentFiles);
      this.documents.session.update((session) => ({ ...session, recent: withPath(session.recent) }), `recent ${path}`);
    }
    this.activate(tab);
  }

  openStream(target: Target, options: TabOptions): void {
    this.activate(this.addTab(target, options));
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
    const tabs = this.tabs.flatMap(({ info }) => info.path ?? []);
    this.documents.session.update((session) => ({ ...session, tabs, activeTab: tab?.info.path }), 'tabs');
  }

  move(tab: Tab, index: number): void {
    this.tabs = this.tabs.filter((other) => other !== tab);
    this.tabs.splice(index, 0, tab);
    this.activate(this.active);
  }

  closeTab(tab: Tab): Promise<void> {
    const index = this.tabs.indexOf(tab);
    this.tabs = this.tabs.filter((other) => other !== tab);
    if (tab.info.path) this.closedPaths = [...this.closedPaths, tab.info.path].slice(-limits.recentFiles);
    this.activate(tab === this.active ? (this.tabs[index] ?? this.tabs.at(-1)) : this.active);
    return tab.close();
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
    const path = this.closedPaths.pop();
    if (path) await this.openPath(path);
  }

  async close(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const patience = new Promise((done) => (timer = setTimeout(done, CLOSE_PATIENCE_MS)));
    await Promise.race([Promise.allSettled(this.tabs.map((tab) => tab.close())), patience]);
    clearTimeout(timer);
    await Promise.all(eachOf(this.documents).map((store) => store.save()));
  }

  private bringToFront(tab: Tab | undefined): void {
    const release = this.releaseActive;
    this.active = tab;
    this.releaseActive = tab?.hold();
    tab?.show();
    release?.();
  }

  private addTab(target: Target, options: TabOptions): Tab {
    if (this.tabs.length >= limits.tabs)
      throw new FathomError('too-large', `There can be at most ${limits.tabs} tabs.`);
    const tab = new Tab(this.nextId++, target, options, this.engine, this.documents);
    this.tabs = [...this.tabs, tab];
    return tab;
  }

  /** The tab for a path, or for the same file by way of a link. A disk that does not answer soon is passed over. */
  private async findTab(path: string): Promise<Tab | undefined> {
    const { tabs } = this;
    const same = tabs.find((tab) => tab.info.path === path);
    if (same || tabs.length === 0) return same;
    const real = (other = ''): Promise<string | undefined> =>
      Promise.race([
        realpath(other).catch(() => undefined),
        new Promise<undefined>((done) => setTimeout(done, 100, undefined).unref()),
      ]);
    const [wanted, ...open] = await Promise.all([
      real(path),
      ...tabs.map((tab) => tab.info.path && real(tab.info.path)),
    ]);
    return wanted === undefined ? undefined : tabs[open.indexOf(wanted)];
  }
}
