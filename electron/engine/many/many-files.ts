import type { ManyKind, ManyStatus, SourceInfo } from '#shared/api/results';
import { FathomError, cancelled, isOutdated, toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import type { Engine } from '../file/engine';
import { ENTRY_PAUSE_MS } from '../file/follow';
import type { OpenFile } from '../file/open-file';
import { Viewed } from '../file/viewed';
import type { TextFile } from '../lines/text-file';
import { Levels } from '../search/level-counts';
import type { WovenLog } from '../weave/woven-log';
import type { WovenText } from '../weave/woven-text';
import { carry } from './carry';
import { chooseParts, shortNameOf, type Chosen } from './choose-parts';
import { countsOf, describeSources, failureOf, problemsOf } from './describe';
import { findCopies, keepLastLines, unreadStarts } from './for-commands';
import { Layout, type Placed, type Wanted } from './layout';
import type { PartFile } from './part-file';
import type { ManyOptions } from './part-opener';
import { Roster } from './roster';
import { nameOf, type ManySource, type ManySpec } from './spec';
import { formatOfAll } from './text-format';

/** Lines that several files gain within this time are put in order among each other. */
const GATHER_MS = 30;
const LOOK_AROUND_MS = 500;
/** While files are being unpacked, the text takes them in no more often than this. */
const UNPACKING_MS = 1000;
/** The page may be this many layouts behind, and still keep its place. */
const KEPT_TEXTS = 8;

/** Several files as one text: a rotated set, a merge by time, or files end to end. */
export class ManyFiles extends Viewed {
  readonly spool = undefined;
  readonly successor = undefined;
  readonly gone = false;
  readonly lost = false;
  loading = false;
  /** Goes up when what `describe` gives may have changed. */
  private sourcesRevision = 0;
  private newFrom = 0;
  private readonly roster: Roster;
  private layout!: Layout;
  private laidOutAt = 0;
  private chosen: Chosen = { wanted: [], leftOut: new Map(), due: [] };
  private readonly earlier = new Map<number, TextFile>();
  private readonly copies = new Map<TextFile, PartFile>();
  private readonly told = new Set<string>();
  /** What its listeners were last told of, besides the text. */
  private reported = '';
  private isWanted: boolean;
  private misfitsWeighed = 0;
  private timer?: NodeJS.Timeout;
  private patrol?: NodeJS.Timeout;

  private constructor(
    private readonly engine: Engine,
    readonly kind: ManyKind,
    private readonly options: ManyOptions,
  ) {
    super();
    this.roster = new Roster(engine, options, kind !== 'set');
    this.roster.changed.subscribe(() => this.syncIn(kind === 'set' ? 0 : GATHER_MS));
    this.isWanted = Boolean(options.patient) && kind !== 'set';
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
    return this.layout.text;
  }

  get log(): WovenLog {
    return this.layout.log;
  }

  get choice(): FormatChoice {
    return this.options.choice;
  }

  get logChoice(): LogChoice {
    return (this.options.logChoice ??= {});
  }

  /** The files that are on show, by the `part` of their rows. */
  get placed(): readonly Placed[] {
    return this.layout.placed;
  }

  get parts(): PartFile[] {
    return this.roster.parts;
  }

  get files(): Viewed['files'] {
    return this.parts.flatMap(({ file, target }) => [...file.files, 'path' in target ? target : {}]);
  }

  get progress(): number | undefined {
    const { parts } = this.roster;
    return this.loading ? parts.reduce((sum, { progress }) => sum + progress, 0) / parts.length : undefined;
  }

  get failure(): FathomError | undefined {
    return failureOf(this.roster.groups, this.chosen);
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
    this.isWanted = true;
    for (const part of this.chosen.due) part.want();
  }

  stop(): void {
    this.isWanted = false;
    for (const part of this.parts) if (!part.isReady) part.stop();
  }

  /** In the window older parts come in above, so no offset or line number is final before all have. */
  override loaded(...[position, signal]: Parameters<Viewed['loaded']>): Promise<void> {
    return position?.kind === 'byte' && !this.options.patient
      ? Promise.resolve()
      : super.loaded(this.options.patient ? position : undefined, signal);
  }

  describe(): SourceInfo[] {
    return describeSources(this.roster.groups, this.chosen);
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
      this.laidOutAt = 0;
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
    this.layout?.close(cancelled());
    await this.roster.close();
  }

  private get problems(): string[] {
    return problemsOf(this.roster.groups, this.chosen);
  }

  private syncIn(ms: number): void {
    if (this.closed) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      void this.attempt();
    }, ms);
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
    if (!isOutdated(error) && !this.closed) this.tellOnce(toFailure(error).message);
  }

  private async sync(): Promise<void> {
    const { roster, options, kind } = this;
    const { patient = false, waitForMissing: follows = false } = options;
    const { count } = roster.changed;
    await roster.followRotations();
    if (this.layout && !patient) await this.tidy();
    else if (this.layout && follows) await findCopies(roster, this.layout, this.copies);
    // Hidden files count, so that showing or hiding one converts no other.
    const format = formatOfAll(roster.parts.map(({ file }) => file.text));
    for (const part of roster.parts) if (!part.source.hidden) await part.adapt(format);
    const { wanted, due } = (this.chosen = await chooseParts(kind, roster.groups, patient));
    if (this.isWanted) this.want();
    const serves = this.layout?.serves(wanted, format) ?? false;
    // A command cannot take back what it has written, so it waits for whatever would come in among that.
    if (patient && due.length > 0 && (kind !== 'set' || (!serves && this.layout))) return this.waitFor(due, count);
    // A follower first has to say how far it got.
    if (!serves && follows && this.isReading) return this.layout.close();
    if (!serves && due.length > 0 && Date.now() - this.laidOutAt < UNPACKING_MS) return this.syncIn(UNPACKING_MS / 4);

    const hasChanged = serves ? await this.layout.update(wanted) : await this.layOut(wanted, format);
    this.loading = due.length > 0;
    if (this.layout.isHolding) this.syncIn(ENTRY_PAUSE_MS / 2);
    const isNews =
      this.reported !==
      (this.reported = JSON.stringify([this.problems, this.loading, this.progress, this.detached, this.describe()]));
    if (isNews || !serves) this.sourcesRevision++;
    if (hasChanged) this.revise();
    else if (isNews) this.changed.notify();
  }

  private async waitFor(parts: PartFile[], count: number): Promise<void> {
    for (const part of parts) part.want();
    this.loading = true;
    this.options.onUnpacking?.(this.progress!);
    await this.roster.changed.after(count, this.options.signal);
    if (!this.closed) await this.sync();
  }

  private async layOut(wanted: Wanted[], format: WovenText['format']): Promise<true> {
    const { engine, kind, options, layout: old } = this;
    const { patient = false, waitForMissing: follows = false } = options;
    const isGone = ({ file, generation }: Placed): boolean =>
      !this.parts.includes(file) || file.file.generation !== generation;
    const hasLost = old?.placed.some(isGone) ?? false;
    const starts =
      patient && follows && old
        ? await unreadStarts(old, this.readTo, this.copies, () => options.onNotice?.('Some lines may come twice.'))
        : undefined;
    const layout = new Layout(format, { kind, engine, patient, follows, onMisfits: (...args) => this.weigh(...args) });
    await layout.update(wanted.map((one) => ({ ...one, start: starts?.get(one.file.shown.text) })));
    [this.layout, this.laidOutAt] = [layout, Date.now()];
    if (!old) return true;
    old.close();
    this.copies.clear();
    // An encoding is found out at its first odd byte, and all before that stays where it is.
    if (patient && !follows && !hasLost) return true;
    this.earlier.set(this.generation, old.text).delete(this.generation - KEPT_TEXTS);
    [this.generation, this.readTo, this.newFrom] = [this.generation + 1, 0, layout.text.size];
    return true;
  }

  /** After a truncation the old lines may be in a sibling. Deleted files keep their disk space, so only a few are held. */
  private async tidy(): Promise<void> {
    for (const { file, generation } of this.placed) {
      const group = file.file.generation !== generation && this.roster.groups.find(({ parts }) => parts.includes(file));
      if (group) await this.roster.refill(group);
    }
    await this.roster.letGo(this.roster.deleted.slice(0, -limits.deletedParts));
  }

  private async weigh(text: WovenText, misfits: number[]): Promise<void> {
    const taken = misfits.slice(0, Math.max(0, limits.encodingSamples * text.parts.length - this.misfitsWeighed));
    this.misfitsWeighed += taken.length;
    await text
      .weighInParts(taken)
      .catch((error: Error) => (isOutdated(error) ? this.attempt() : Promise.reject(error)));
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
