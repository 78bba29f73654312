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
import { LevelCounts } from '../search/level-counts';
import { WindowReader } from '../source/byte-window';
import { STRETCH_BYTES, STRETCH_MARGIN } from '../text/misfits';
import { sharesOf } from '../weave/runs';
import type { WovenLog } from '../weave/woven-log';
import type { WovenText } from '../weave/woven-text';
import { carry } from './carry';
import { chooseParts, shortNameOf, type Chosen } from './choose-parts';
import { describeSources } from './describe-sources';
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
    this.roster = new Roster(engine, options);
    this.roster.changed.subscribe(() => this.syncIn(kind === 'set' ? 0 : GATHER_MS));
    this.isWanted = Boolean(options.patient) && kind !== 'set';
  }

  static async open(engine: Engine, { kind, sources }: ManySpec, options: ManyOptions): Promise<ManyFiles> {
    const many = new ManyFiles(engine, kind, options);
    try {
      await many.inTurn(async () => {
        await many.roster.add(sources);
        await many.dropUnwanted();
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
    many.newFrom = await many.carry(file.generation, file.text.size - 1).then((last) => last! + 1);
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
    return this.options.logChoice ?? {};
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

  /** A sentence for each file that is not shown. */
  get problems(): string[] {
    const groups = this.roster.groups.filter(({ source }) => !source.hidden);
    return [...groups.flatMap(({ problems }) => problems), ...this.chosen.leftOut.values()];
  }

  /** What merely lies in a folder or an archive need not be a log. */
  get failure(): FathomError | undefined {
    const { groups, parts } = this.roster;
    const isLacking = (part: PartFile): boolean =>
      part.failure !== undefined ||
      (this.chosen.leftOut.has(part) && !groups.find(({ source }) => source === part.source)!.found);
    const unopened = groups.flatMap(({ problems }) => problems).length;
    const lacking = unopened + parts.filter(isLacking).length;
    const all = unopened + parts.length;
    return lacking > 0
      ? new FathomError('io', `${lacking} of the ${all} files could not be taken in full.`)
      : undefined;
  }

  get status(): ManyStatus {
    const { kind, placed, problems, sourcesRevision: revision, newFrom } = this;
    const labelChars = Math.max(0, ...placed.map(({ origin }) => origin.label.length));
    const guesses = new Set(placed.flatMap(({ clock, origin }) => (clock?.guess ? origin.source : []))).size;
    return { kind, labelChars, files: placed.length, problems: problems.length, guesses, revision, newFrom };
  }

  get watched(): boolean {
    return this.roster.watching;
  }

  get detached(): 'abandoned' | undefined {
    return this.deleted.length > 0 ? 'abandoned' : undefined;
  }

  watch(): void {
    const patrol = (): void => {
      if (this.closed) return;
      this.patrol = setTimeout(() => void this.attempt(() => this.roster.lookAround()).then(patrol), LOOK_AROUND_MS);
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
    return this.attempt(async () => this.changed.count > count || this.letGo(this.deleted));
  }

  async setChoice(choice: FormatChoice): Promise<void> {
    await Promise.all(this.parts.map(({ file }) => file.setChoice(choice)));
    this.options.choice = choice;
    await this.attempt();
  }

  setLogChoice(choice: LogChoice): void {
    if (choice !== this.logChoice) this.options.logChoice = choice;
    for (const { shown } of this.parts) shown.setLogChoice(choice);
  }

  async levels(): Promise<LevelCounts> {
    const { text, placed } = this;
    const counts = await Promise.all(placed.map(({ file }) => file.shown.levels()));
    return text === this.text ? LevelCounts.ofParts(text, counts) : this.levels();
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

  private get deleted(): PartFile[] {
    return this.parts.filter(({ file }) =>
      file.watched ? file.detached === 'abandoned' && !file.successor : file.isDeleted,
    );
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
      try {
        await work?.();
        await this.sync();
        this.tellProblems();
      } catch (error) {
        if (!isOutdated(error) && !this.closed) this.tellOnce(toFailure(error).message);
      }
    });
  }

  private async sync(): Promise<void> {
    const { roster, options, kind } = this;
    const { patient = false } = options;
    const { count } = roster.changed;
    await roster.followRotations();
    if (this.layout && !patient) await this.tidy();
    // Hidden files count, so that showing or hiding one converts no other.
    const format = formatOfAll(roster.parts.map(({ file }) => file.text));
    for (const part of roster.parts) if (!part.source.hidden) await part.adapt(format);
    const { wanted, due } = (this.chosen = await chooseParts(kind, roster.groups, patient));
    if (this.isWanted) this.want();
    const serves = this.layout?.serves(wanted, format) ?? false;
    // A command cannot take back what it has written, so it waits for whatever would come in among that.
    if (patient && due.length > 0 && (kind !== 'set' || (!serves && this.layout))) return this.waitFor(due, count);
    if (!serves && due.length > 0 && Date.now() - this.laidOutAt < UNPACKING_MS) return this.syncIn(UNPACKING_MS / 4);

    if (serves) this.layout.isHolding = false;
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
    const starts = patient && follows && old ? await this.unread(old) : undefined;
    const layout = new Layout(format, { kind, engine, patient, follows, onMisfits: (...args) => this.weigh(...args) });
    await layout.update(wanted.map((one) => ({ ...one, start: starts?.get(one.file.shown.text) })));
    [this.layout, this.laidOutAt] = [layout, Date.now()];
    if (!old) return true;
    old.close(new FathomError('changed', 'The files changed while they were being read.'));
    // An encoding is found out at its first odd byte, and all before that stays where it is.
    if (patient && !follows && !hasLost) return true;
    this.earlier.set(this.generation, old.text).delete(this.generation - KEPT_TEXTS);
    [this.generation, this.readTo, this.newFrom] = [this.generation + 1, 0, layout.text.size];
    return true;
  }

  /** For a follower: where each file's text goes on. */
  private async unread({ text, placed }: Layout): Promise<Map<TextFile, number>> {
    const { offsets } = await text.source
      .cutAt(Math.min(this.readTo, text.size))
      .catch(() => text.source.cutAt(text.size));
    const starts = new Map<TextFile, number>();
    for (const [part, { file, text: old, generation }] of placed.entries()) {
      const { text: now } = file.shown;
      if (file.file.generation !== generation) continue;
      // In another encoding the lines are the same, and the offsets are not.
      const number = now === old ? 0 : await old.lines.breaksUpTo(offsets[part]!).catch(() => Infinity);
      starts.set(now, now === old ? offsets[part]! : await now.lines.step(now.format.dataStart, number));
    }
    return starts;
  }

  /** After a truncation the old lines may be in a sibling. Deleted files keep their disk space, so only a few are held. */
  private async tidy(): Promise<void> {
    for (const { file, generation } of this.placed) {
      const group = file.file.generation !== generation && this.roster.groups.find(({ parts }) => parts.includes(file));
      if (group) await this.roster.refill(group);
    }
    await this.letGo(this.deleted.slice(0, -limits.deletedParts));
  }

  private async letGo(parts: PartFile[]): Promise<void> {
    for (const part of parts) {
      const group = this.roster.groups.find(({ source }) => source === part.source)!;
      await (part.file.watched ? part.file.switchFile() : this.roster.drop(part));
      if (!this.options.patient && !part.file.watched) await this.roster.refill(group);
    }
  }

  /** Unpacks a set from its newest part back, until it has the last lines that are wanted. */
  private async dropUnwanted(): Promise<void> {
    let { lastLines = Infinity } = this.options;
    if (this.kind !== 'set' || lastLines === Infinity) return;
    for (const part of this.parts.reverse()) {
      if (lastLines <= 0) await this.roster.drop(part);
      else {
        await part.file.loaded();
        const { lines, size, format } = part.file.text;
        const isEnough = (await lines.step(size - 1, 1 - lastLines)) > format.dataStart;
        lastLines -= isEnough ? lastLines : await lines.lineCount();
      }
    }
  }

  /** Takes bytes that do not fit the encoding to the files that they come from. */
  private async weigh(text: WovenText, misfits: number[]): Promise<void> {
    for (const last of misfits) {
      if (text.closedFor || ++this.misfitsWeighed > limits.encodingSamples * text.parts.length) break;
      const runs = await text.source.runsIn({ start: Math.max(0, last - STRETCH_BYTES), end: last + 1 });
      for (const { part, start, end } of sharesOf(runs)) {
        const own = text.parts[part]!.log.text;
        const window = await new WindowReader(own.source, STRETCH_MARGIN).cover(start, end);
        await own
          .checkEncoding(window)
          .catch((error: Error) => (isOutdated(error) ? this.attempt() : Promise.reject(error)));
      }
    }
  }

  private tellProblems(): void {
    const deleted = this.options.patient ? [] : this.deleted.map((part) => `${shortNameOf(part)} has been deleted.`);
    for (const message of [...this.problems, ...deleted]) this.tellOnce(message);
  }

  private tellOnce(message: string): void {
    if (!this.told.has(message)) this.options.onNotice?.(message);
    this.told.add(message);
  }
}
