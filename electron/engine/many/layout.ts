import type { ManyKind } from '#shared/api/results';
import type { Origin } from '#shared/api/row';
import { FathomError } from '#shared/errors';
import type { DetectedLog } from '#shared/log/format';
import type { DetectedFormat } from '#shared/text/format';
import type { Engine } from '../file/engine';
import { ENTRY_PAUSE_MS } from '../file/follow';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import { GEOMETRY } from '../scan/geometry';
import { Searches } from '../search/searches';
import { Codec } from '../text/codec';
import { GrowingPlan, type Strand } from '../weave/plan';
import { WovenLog } from '../weave/woven-log';
import { WovenSource } from '../weave/woven-source';
import { WovenText, type Part } from '../weave/woven-text';
import type { PartClock } from './clocks';
import type { PartFile } from './part-file';
import { sameLines } from './text-format';

/** A file that is to be shown. */
export interface Wanted {
  file: PartFile;
  origin: Omit<Origin, 'part'>;
  path: string;
  clock?: PartClock;
  /** Where it is taken from, if not from its start. */
  start?: number;
}

/** A file as it was woven in. */
export interface Placed extends Part {
  file: PartFile;
  text: TextFile;
  generation: number;
  edits: number;
  format: DetectedLog;
  clock?: PartClock;
  /** The user's, which is part of `offsetMs`. */
  ownOffsetMs: number;
  /** Only its start was there, and the rest will belong among the others' lines. */
  isPartial: boolean;
  /** Its last line had no ending, and was given one. */
  isPadded: boolean;
}

export interface LayoutOptions {
  kind: ManyKind;
  engine: Engine;
  /** For a command. */
  patient: boolean;
  follows: boolean;
  onMisfits(text: WovenText, misfits: number[]): Promise<void>;
}

const HEAD_BYTES = 1024;
/** A window shows a half-written line after so long. If it goes on after all, the files are laid out again. */
const HALF_LINE_MS = 2000;
/** Five megabytes, and hours of a busy live merge. Past this a window's bands are woven into one. */
const MOST_ROWS = 100_000;

/** Some files woven together. It only grows: whatever would move a byte that has been shown takes another layout. */
export class Layout {
  readonly placed: Placed[] = [];
  text!: WovenText;
  log!: WovenLog;
  /** Some lines are held back until their entry is known to be whole. */
  isHolding = false;
  private readonly source: WovenSource;

  constructor(
    private readonly format: DetectedFormat,
    private readonly options: LayoutOptions,
  ) {
    const { ending } = format;
    const plan = new GrowingPlan(new Codec(format).charset.encode(ending.kind === 'text' ? ending.text : '\n')!);
    this.source = new WovenSource(plan, options.engine.geometry ?? GEOMETRY, options.patient && !options.follows);
  }

  /** Whether these files can be shown by adding to it. */
  serves(wanted: readonly Wanted[], format: DetectedFormat): boolean {
    const { kind, patient } = this.options;
    const { placed, source } = this;
    const files = wanted.map(({ file }) => file);
    const holds = ({ file, text, edits, ownOffsetMs, isPartial, isPadded }: Placed, part: number): boolean => {
      const hasGrown = text.size - source.plan.parts[part]!.size >= text.codec.charset.unit;
      const isMoved = isPartial ? file.isReady : hasGrown && (kind === 'set' ? part < placed.length - 1 : isPadded);
      const isSame = file.shown.text === text && text.edits === edits && (file.source.offsetMs ?? 0) === ownOffsetMs;
      return files.includes(file) && isSame && (patient || !isMoved);
    };
    const isNew = (file: PartFile): boolean => !placed.some((other) => other.file === file);
    const goesLast = (file: PartFile, i: number): boolean => (kind === 'set' ? i >= placed.length : file.isLate);
    return (
      !this.text.closedFor &&
      sameLines(format, this.format) &&
      placed.every(holds) &&
      files.every((file, i) => !isNew(file) || goesLast(file, i)) &&
      (patient || source.plan.rows < MOST_ROWS)
    );
  }

  /** Weaves in the files that are new to it, and what all of them have gained. Gives whether anything has changed. */
  async update(wanted: readonly Wanted[]): Promise<boolean> {
    const { placed, source } = this;
    const isFirst = !this.text;
    this.isHolding = false;
    const [size, known] = [source.size, placed.length];
    const logs = await Promise.all(
      wanted.map(async ({ file: { shown } }) => [shown.log, await shown.log.format()] as const),
    );
    const taking = wanted.map((one, i) => placed.find(({ file }) => file === one.file) ?? this.place(one, ...logs[i]!));
    for (const part of this.options.follows || this.options.kind === 'set' ? taking : [])
      if (part.head.length === 0) part.head = await part.text.source.read(0, Math.min(HEAD_BYTES, part.text.size));
    const ends = await Promise.all(taking.map((part) => this.endOf(part, isFirst)));

    // From here on nothing waits, so no reader sees a text and a plan that do not belong together.
    let isAnother = isFirst;
    for (const [i, part] of taking.entries()) {
      const [log, format] = logs[i]!;
      const { origin, clock, path } = wanted[i]!;
      isAnother ||= part.format !== format || part.origin.name !== origin.name;
      if (!placed.includes(part)) {
        placed.push(part);
        source.parts.push(part.text.source);
        source.plan.parts.push({ format: part.text.forTask().format, size: part.start });
      }
      Object.assign(part, { log, format, clock, path, origin: { ...origin, part: placed.indexOf(part) } });
    }
    this.addStrands(taking, ends);
    if ((isAnother ||= placed.length > known)) this.renew();
    else if (source.size > size) {
      this.text.invalidate({ start: size, end: source.size });
      Searches.of(this.text).invalidate({ start: size, end: source.size });
    }
    return isAnother || source.size > size;
  }

  close(reason = new FathomError('changed', 'The files changed while they were being read.')): void {
    this.text?.close(reason);
    if (this.text) Searches.of(this.text).close(reason);
  }

  private renew(): void {
    const { source, format, placed, options } = this;
    const parts = placed.map((part) => ({ ...part }));
    const text: WovenText = new WovenText(source, format, parts, options.engine, (misfits) =>
      options.onMisfits(text, misfits),
    );
    this.close();
    const formats = placed.map((part) => part.format);
    [this.text, this.log] = [text, new WovenLog(text, formats)];
  }

  private place({ file, origin, path, clock, start }: Wanted, log: Log, format: DetectedLog): Placed {
    const { text } = log;
    const ownOffsetMs = file.source.offsetMs ?? 0;
    return {
      ...{ file, text, log, format, clock, ownOffsetMs, edits: text.edits, generation: file.file.generation },
      ...{ start: start ?? text.format.dataStart, offsetMs: ownOffsetMs + (clock?.offsetMs ?? 0) },
      ...{ origin: { ...origin, part: -1 }, path },
      ...{ head: Buffer.alloc(0), isPartial: this.options.kind !== 'set' && !file.isReady, isPadded: false },
    };
  }

  /** How far a part is taken. A set's last line may grow where it stands; among other files' lines it must be whole. */
  private async endOf(
    { file, text, log, isPartial, start }: Placed,
    isFirst: boolean,
  ): Promise<{ end: number; isWhole: boolean }> {
    const { kind, follows } = this.options;
    const taken = this.source.plan.parts[this.placed.findIndex((part) => part.file === file)]?.size;
    const size = text.size - ((text.size - text.format.dataStart) % text.codec.charset.unit);
    if (size <= (taken ?? start) || (isPartial && taken !== undefined)) return { end: taken ?? start, isWhole: true };
    const isLive = file.file.watched || file.file.loading || (isFirst && follows && !file.file.spool);
    const quietMs = Date.now() - file.changedAt;
    if (kind === 'set' || !(isPartial || (isLive && (follows || quietMs < HALF_LINE_MS))))
      return { end: size, isWhole: await text.lines.endsWithLineEnding(size) };
    const end = await text.lines.step(size, 0);
    this.isHolding ||= end < size && !follows && !isPartial;
    if (isFirst || isPartial || end <= start || quietMs >= ENTRY_PAUSE_MS) return { end, isWhole: true };
    this.isHolding = true;
    return { end: (await log.entryAt(await text.lines.step(end - 1, 0))).start, isWhole: true };
  }

  private addStrands(parts: Placed[], ends: { end: number; isWhole: boolean }[]): void {
    const { plan } = this.source;
    const { kind } = this.options;
    const strands = parts.flatMap((placed, i): Strand[] => {
      const { part } = placed.origin;
      const [start, { end, isWhole }] = [plan.parts[part]!.size, ends[i]!];
      if (end <= start) return [];
      placed.isPadded = !isWhole;
      return [{ part, start, end, pad: isWhole || kind === 'set' ? 0 : plan.ending.length, timing: -1 }];
    });
    if (kind === 'merge' && strands.length > 1)
      return plan.addBand(strands.map((strand) => ({ ...strand, timing: this.timingOf(strand.part) })));
    for (const strand of strands) {
      const { last } = plan;
      if (kind === 'set' && last && last.part !== strand.part && last.pad === 0 && this.placed[last.part]!.isPadded)
        plan.padLast();
      plan.addBand([strand]);
    }
  }

  private timingOf(part: number): number {
    const { format, offsetMs, clock, ownOffsetMs } = this.placed[part]!;
    const period = clock?.period && { start: clock.period.start + ownOffsetMs, end: clock.period.end + ownOffsetMs };
    return this.source.plan.indexOf({ format, offsetMs, period });
  }
}
