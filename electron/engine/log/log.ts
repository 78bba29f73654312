import { toFailure } from '#shared/errors';
import { clockOf, type DetectedLog, type LogChoice, type SavedFormat } from '#shared/log/format';
import type { Level } from '#shared/log/level';
import type { TimePoint, Timeline } from '#shared/log/timeline';
import type { Range } from '#shared/range';
import { now } from '../base/clock';
import { chooseFormat, lookOf } from '../formats/choose-format';
import { daysOf } from '../formats/detect-calendar';
import { detectLog, showsFormat, type FileFacts } from '../formats/detect-log';
import { entriesIn } from '../formats/entry';
import { guarded } from '../formats/guard';
import { LogReader } from '../formats/reader';
import type { SampledLine } from '../formats/samples';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';
import { EntryWalker } from './entry-walker';
import { Reach } from './reach';
import type { Moment } from './resolve-time';
import { sampleFile, sampleLines } from './sample-lines';
import { timePoints, timelineOf } from './timeline';

export interface LogOptions {
  name: string;
  /** When its file was last written, for a text that is a copy. */
  modifiedAt?: number;
  choice?: LogChoice;
  savedFormats?(): readonly SavedFormat[] | Promise<readonly SavedFormat[]>;
  /** The format is another than it was. */
  onChange?(): void;
}

/** A format, and the lines that it was detected from. */
export interface Reading {
  format: DetectedLog;
  reader: LogReader;
  lines: SampledLine[];
}

/** The logs that a log is made of. */
export interface LogParts {
  logs: readonly Log[];
  /** Theirs, as they were when it was made. */
  formats: readonly DetectedLog[];
  /** How far into each of them the whole has got at an offset. */
  offsetsAt(offset: number): Promise<number[]>;
  /** What is added to the times of one of them. */
  offsetMsOf(part: number): number;
  /** A moment on the clock of one of them. */
  momentIn(part: number, moment: Moment): Moment;
  /** Where a byte of one of them lies in the whole, if it is there. */
  offsetOf(part: number, offset: number): Promise<number | undefined>;
}

export const DETECTION_SAMPLES = 12;
export const TIMELINE_SAMPLES = 96;
const HEADER_LINES = 12;
/** A format that rests on fewer lines is detected again at each change; one that rests on more, when the text has doubled. */
const SETTLED_LINES = 200;
/** A log with no dates is sampled again this often while it grows, to count its midnights. */
const DATELESS_MS = 10 * 60_000;

/** A text as a log. Whatever asks about entries asks this, so no two can disagree. Nothing is read until one does. */
export class Log {
  readonly parts?: LogParts;
  /** Where a sample costs many reads, only one in so many is taken. */
  readonly thrift: number = 1;
  private detection?: { size: number; edits: number; at: number; reading: Promise<Reading>; done?: Reading };
  /** Why the user's choice has been set aside. */
  private problem?: string;
  private last?: Reading;

  constructor(
    readonly text: TextFile,
    private readonly options: LogOptions,
  ) {}

  async format(): Promise<DetectedLog> {
    return (await this.reading()).format;
  }

  /** The format, if it has been detected. */
  get known(): DetectedLog | undefined {
    return this.last?.format;
  }

  reading(): Promise<Reading> {
    if (this.detection && !this.isOutgrown(this.detection)) return this.detection.reading;
    const { size, edits } = this.text;
    const detection: NonNullable<Log['detection']> = { size, edits, at: now(), reading: this.detect() };
    detection.reading.then(
      (done) => (detection.done = done),
      () => this.detection === detection && this.forget(),
    );
    return (this.detection = detection).reading;
  }

  /** The text has been rewritten. */
  forget(): void {
    this.detection = undefined;
  }

  /** The file as another choice would read it. It throws a sentence if that cannot be met. */
  async readingBy(choice: LogChoice): Promise<Reading> {
    const saved = (await this.options.savedFormats?.()) ?? [];
    const lines = await sampleFile(
      this.text,
      DETECTION_SAMPLES,
      (some, index) => index % (DETECTION_SAMPLES - 1) > 0 || showsFormat(some),
    );
    const format = chooseFormat(lines, this.facts, choice, saved);
    const reading = { format, reader: new LogReader(format, true), lines };
    const clock = clockOf(format);
    if (clock?.days) {
      const all = await sampleFile(this.text, TIMELINE_SAMPLES, () => true);
      const stamps = guarded(format.choice, () =>
        entriesIn(reading.reader, all).flatMap(({ offset, stamp }) => (stamp ? [{ offset, wall: stamp.wall }] : [])),
      );
      if (stamps.length > 0) clock.days = daysOf(stamps);
    }
    return reading;
  }

  /** What files that are to share this one's format must have in common with it. */
  async look(): Promise<string> {
    const { lines } = await this.reading();
    return lookOf(lines, detectLog(lines, this.facts));
  }

  /** The entries of sampled lines that have a time. */
  async timesOf(lines: readonly SampledLine[], most?: number): Promise<TimePoint[]> {
    return this.pointsOf(await this.reading(), lines, most);
  }

  /** Some of the times in a range. */
  async probe(from: number, to: number, most: number): Promise<TimePoint[]> {
    return this.timesOf(await sampleLines(this.text, from, to), most);
  }

  /** The level of each entry in sampled lines. */
  async levelsOf(lines: readonly SampledLine[]): Promise<(Level | undefined)[]> {
    const { format, reader } = await this.reading();
    return this.guard(format, () => entriesIn(reader, lines).map(({ mark }) => mark?.level));
  }

  /** Nothing if the log has no timestamps. With the fewest samples, it takes no further reads while the file stays as it is. */
  async timeline(samples = DETECTION_SAMPLES): Promise<Timeline | undefined> {
    const reading = await this.reading();
    const clock = clockOf(reading.format);
    if (!clock) return undefined;
    const known =
      samples === DETECTION_SAMPLES &&
      this.detection?.size === this.text.size &&
      this.detection.edits === this.text.edits;
    const lines = known
      ? reading.lines
      : await sampleFile(this.text, samples, (some) => this.pointsOf(reading, some, 4).length > 0);
    return timelineOf(clock, this.pointsOf(reading, lines, 8 * Math.max(samples, 64)));
  }

  /** Runs `work` with a walker for the entries that touch a range. It is started again if it needs more bytes. */
  async walk<T>(
    range: Range,
    work: (walker: EntryWalker) => T,
    source = new WindowReader(this.text.source, 0),
  ): Promise<T> {
    const { codec, geometry } = this.text;
    const { format, reader } = await this.reading();
    for (const reach = new Reach(codec, geometry); ;) {
      const window = await source.cover(...reach.around(range));
      try {
        return this.guard(format, () => work(new EntryWalker(reader, codec, geometry, window, source.size)));
      } catch (error) {
        reach.widen(error);
      }
    }
  }

  /** The bytes of the entry that the line at `offset` belongs to. The end is not the real one after a line that is too long. */
  entryAt(offset: number): Promise<Range> {
    return this.walk({ start: offset, end: offset + 1 }, (walker) => {
      const { startOffset } = walker.window;
      const { start, end } = walker.entryAt(offset - startOffset);
      return { start: startOffset + start, end: startOffset + end };
    });
  }

  /** The first lines of a table, as far as the one that names its columns. */
  async tableHeader(): Promise<Range | undefined> {
    const { reader, lines } = await this.reading();
    const last = lines.slice(0, HEADER_LINES).findLast(({ text }) => reader.isHeader(text));
    return last && { start: lines[0]!.offset, end: await this.text.lines.step(last.offset, 1) };
  }

  get facts(): FileFacts {
    const { stamp } = this.text.source;
    const { name, modifiedAt = Date.now() } = this.options;
    return { name, modifiedAt: stamp ? (stamp.memberModifiedAt ?? Math.floor(stamp.modifiedAt / 1e6)) : modifiedAt };
  }

  private pointsOf({ format, reader }: Reading, lines: readonly SampledLine[], most?: number): TimePoint[] {
    const clock = clockOf(format);
    return clock ? this.guard(format, () => timePoints(reader, clock, lines, most)) : [];
  }

  /** A pattern that has once been too slow is not run again. */
  private guard<T>({ choice }: DetectedLog, work: () => T): T {
    try {
      return guarded(choice, work);
    } catch (error) {
      const { code, message } = toFailure(error);
      if (code === 'too-slow') [this.problem, this.detection] = [message, undefined];
      throw error;
    }
  }

  private isOutgrown({ size, edits, at, done }: NonNullable<Log['detection']>): boolean {
    const { text } = this;
    if (!done || (size === text.size && edits === text.edits)) return false;
    const dateless = clockOf(done.format)?.days && now() - at > DATELESS_MS;
    return (
      text.size >= 2 * size ||
      Boolean(dateless) ||
      (done.lines.length < SETTLED_LINES && (size < 64 * 1024 || edits !== text.edits))
    );
  }

  private async detect(): Promise<Reading> {
    const plain = { name: 'auto' };
    let { problem } = this;
    const reading = await this.readingBy(problem ? plain : (this.options.choice ?? {})).catch((error: unknown) => {
      const { code, message } = toFailure(error);
      if (code !== 'invalid' && code !== 'too-slow') throw error;
      if (code === 'too-slow') this.problem = message;
      problem = message;
      return this.readingBy(plain);
    });
    reading.format.problem = problem;
    const { last } = this;
    const same = last && JSON.stringify(last.format) === JSON.stringify(reading.format);
    this.last = same ? { ...last, lines: reading.lines } : reading;
    if (last && !same) this.options.onChange?.();
    return this.last;
  }
}
