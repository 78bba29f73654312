import type { ManyKind, ManyStatus, SourceInfo } from '#shared/api/results';
import { FathomError, cancelled, isOutdated, messageFor } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import type { Engine } from '../file/engine';
import type { OpenFile } from '../file/open-file';
import { Viewed } from '../file/viewed';
import type { TextFile } from '../lines/text-file';
import { Levels } from '../search/level-counts';
import type { WovenLog } from '../weave/woven-log';
import type { WovenText } from '../weave/woven-text';
import { Arranger } from './arranger';
import { carry } from './carry';
import { shortNameOf } from './choose-parts';
import { countsOf, describeSources, failureOf, problemsOf } from './describe';
import { keepLastLines } from './for-commands';
import type { Placed } from './layout';
import type { PartFile } from './part-file';
import type { ManyOptions } from './part-opener';
import { Roster } from './roster';
import { nameOf, type ManySource, type ManySpec } from './spec';

/** Lines that several files gain within this time are put in order among each other. */
const GATHER_MS = 30;
const LOOK_AROUND_MS = 500;
/** The page may be this many layouts behind, and still keep its place. */
const KEPT_TEXTS = 8;

/** Several files as one text: a rotated set, a merge by time, or files end to end. */
export class ManyFiles extends Viewed {
  readonly spool = undefined;
  readonly successor = undefined;
  readonly gone = false;
  readonly lost = false;
  /** Goes up when what `describe` gives may have changed. */
  private sourcesRevision = 0;
  private newFrom = 0;
  private readonly roster: Roster;
  private readonly arranger: Arranger;
  private readonly earlier = new Map<number, TextFile>();
  private readonly told = new Set<string>();
  /** What its listeners were last told of, besides the text. */
  private reported = '';
  private timer?: NodeJS.Timeout;
  private patrol?: NodeJS.Timeout;

  private constructor(
    engine: Engine,
    readonly kind: ManyKind,
    private readonly options: ManyOptions,
  ) {
    super();
    this.roster = new Roster(engine, options, kind !== 'set');
    this.roster.changed.subscribe(() => this.syncIn(kind === 'set' ? 0 : GATHER_MS));
    this.arranger = new Arranger(engine, this.roster, options, this);
  }

  static async open(engine: Engine, { kind, sources }: ManySpec, options: ManyOptions): Promise<ManyFiles> {
    const many = new ManyFiles(engine, kind, options);
    try {
      await many.inTurn(async () => {
        await many.roster.add(sources);
        if (kind === 'set' && options.lastLines) await keepLastLines(many.roster, options.lastLines);
        await many.sync();
      });
      const [problem] = many.problems;
      if (many.roster.parts.length === 0 && !options.waitForMissing)
        throw new FathomError('io', problem ?? 'There are no files.');
      many.tellProblems();
      return many;
    } catch (error) {
      await many.close();
      throw error;
    }
  }

  /** Goes on from a file that has been replaced, with its lines above those of the new one. It takes the file over. */
  static async after(engine: Engine, file: OpenFile, options: ManyOptions): Promise<ManyFiles> {
    const many = new ManyFiles(engine, 'set', options);
    many.roster.adopt(file.target, file);
    many.earlier.set(file.generation, file.text);
    many.generation = file.generation + 1;
    many.revision = file.revision + 1;
    await many.inTurn(async () => {
      await many.roster.followRotations(true);
      await many.sync();
    });
    many.newFrom = 1 + ((await many.carry(file.generation, file.text.size - 1)) ?? many.text.size - 1);
    many.watch();
    return many;
  }

  get spec(): ManySpec {
    return { kind: this.kind, sources: this.roster.groups.map(({ source }) => source) };
  }

  get name(): string {
    return nameOf(this.spec);
  }

  get text(): WovenText {
    return this.arranger.layout.text;
  }

  get log(): WovenLog {
    return this.arranger.layout.log;
  }

  get choice(): FormatChoice {
    return this.options.choice;
  }

  get logChoice(): LogChoice {
    return (this.options.logChoice ??= {});
  }

  /** The files that are on show, by the `part` of their rows. */
  get placed(): readonly Placed[] {
    return this.arranger.layout.placed;
  }

  get parts(): PartFile[] {
    return this.roster.parts;
  }

  get files(): Viewed['files'] {
    return this.parts.flatMap(({ file, target }) => [...file.files, 'path' in target ? target : {}]);
  }

  get loading(): boolean {
    return this.arranger.loading;
  }

  get progress(): number | undefined {
    const { parts } = this.roster;
    return this.loading ? parts.reduce((sum, { progress }) => sum + progress, 0) / parts.length : undefined;
  }

  get failure(): FathomError | undefined {
    return failureOf(this.roster.groups, this.arranger.chosen);
  }

  get status(): ManyStatus {
    const { kind, placed, problems, sourcesRevision: revision, newFrom } = this;
    return { kind, ...countsOf(placed), problems: problems.length, revision, newFrom };
  }

  get watched(): boolean {
    return this.roster.watching;
  }

  get detached(): 'abandoned' | undefined {
    return this.roster.deleted.length > 0 ? 'abandoned' : undefined;
  }

  watch(): void {
    const lookAround = (): Promise<void> =>
      this.inTurn(() => this.roster.lookAround()).catch((error: unknown) => this.fail(error));
    const patrol = (): void => {
      if (!this.closed) this.patrol = setTimeout(() => void lookAround().then(patrol), LOOK_AROUND_MS);
    };
    if (!this.watched) patrol();
    this.roster.watch();
  }

  async look(): Promise<void> {
    await Promise.all(this.parts.map(({ file }) => file.look()));
    await this.attempt();
  }

  catchUp(): Promise<void> {
    return this.attempt();
  }

  /** Lets go of the files that have been deleted. */
  switchFile(count = Infinity): Promise<void> {
    return this.attempt(async () => this.changed.count > count || this.roster.letGo(this.roster.deleted));
  }

  async setChoice(choice: FormatChoice): Promise<void> {
    await Promise.all(this.parts.map(({ file }) => file.setChoice(choice)));
    Object.assign(this.options, { choice, choicesFor: undefined });
    await this.attempt();
  }

  setLogChoice(choice: LogChoice): void {
    // The same one again only has each file detected afresh.
    for (const { shown } of this.parts) shown.setLogChoice(choice === this.logChoice ? shown.logChoice : choice);
    Object.assign(this.options, { logChoice: choice, choicesFor: undefined });
  }

  async levels(): Promise<Levels> {
    const { text, placed } = this;
    const counts = await Promise.all(placed.map(({ file }) => file.shown.levels()));
    return text === this.text ? Levels.ofParts(text, counts) : this.levels();
  }

  async useCachedIndex(): Promise<void> {
    await Promise.all(this.placed.map(({ file }) => file.shown.useCachedIndex()));
  }

  want(): void {
    this.arranger.want();
  }

  stop(): void {
    this.arranger.stop();
  }

  /** In the window older parts come in above, so no offset or line number is final before all have. */
  override loaded(...[position, signal]: Parameters<Viewed['loaded']>): Promise<void> {
    return position?.kind === 'byte' && !this.options.patient
      ? Promise.resolve()
      : super.loaded(this.options.patient ? position : undefined, signal);
  }

  describe(): SourceInfo[] {
    return describeSources(this.roster.groups, this.arranger.chosen);
  }

  addSources(sources: readonly ManySource[]): Promise<void> {
    return this.inTurn(async () => {
      await this.roster.add(sources);
      if (this.watched) this.roster.watch();
      await this.sync();
      this.tellProblems();
    });
  }

  editSource(index: number, edit: Pick<ManySource, 'hidden' | 'offsetMs'>): Promise<void> {
    return this.inTurn(async () => {
      const { source, parts } = this.roster.groups[index] ?? {};
      if (!source || !parts) throw new FathomError('invalid', 'There is no such source.');
      Object.assign(source, edit);
      for (const part of parts) part.isLate = false;
      this.arranger.hurry();
      await this.sync();
    });
  }

  /** Where an offset of an earlier generation lies now; nothing if that is too long ago. */
  async carry(generation: number, offset: number): Promise<number | undefined> {
    const from = this.earlier.get(generation);
    if (generation === this.generation) return offset;
    // The earlier text may have a file that can no longer be read.
    return from && carry(from, this.text, offset).catch(() => undefined);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    clearTimeout(this.patrol);
    this.roster.changed.notify();
    await this.turn;
    this.arranger.layout?.close(cancelled());
    await this.roster.close();
  }

  syncIn(ms: number): void {
    if (this.closed) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      void this.attempt();
    }, ms);
  }

  leave(text: WovenText): void {
    this.earlier.set(this.generation, text).delete(this.generation - KEPT_TEXTS);
    [this.generation, this.readTo, this.newFrom] = [this.generation + 1, 0, this.text.size];
  }

  private get problems(): string[] {
    return problemsOf(this.roster.groups, this.arranger.chosen);
  }

  /** Does some work in turn, and then brings the text up to date. What is outdated meanwhile is mended at its next look. */
  private attempt(work?: () => Promise<unknown>): Promise<void> {
    return this.inTurn(async () => {
      await work?.();
      await this.sync();
      this.tellProblems();
    }).catch((error: unknown) => this.fail(error));
  }

  private fail(error: unknown): void {
    if (!isOutdated(error) && !this.closed) this.tellOnce(messageFor(error));
  }

  private async sync(): Promise<void> {
    const { roster, options } = this;
    const { count } = roster.changed;
    const outcome = await this.arranger.arrange();
    if (outcome === 'postponed') return;
    if (outcome === 'stalled') {
      options.onUnpacking?.(this.progress!);
      await roster.changed.after(count, options.signal);
      return this.closed ? undefined : this.sync();
    }
    const news = JSON.stringify([this.problems, this.loading, this.progress, this.detached, this.describe()]);
    const isNews = news !== this.reported;
    this.reported = news;
    if (isNews || outcome === 'laid out') this.sourcesRevision++;
    if (outcome !== 'same') this.revise();
    else if (isNews) this.changed.notify();
  }

  private tellProblems(): void {
    const deleted = this.options.patient
      ? []
      : this.roster.deleted.map((part) => `${shortNameOf(part)} has been deleted.`);
    for (const message of [...this.problems, ...deleted]) this.tellOnce(message);
  }

  private tellOnce(message: string): void {
    if (!this.told.has(message)) this.options.onNotice?.(message);
    this.told.add(message);
  }
}
