import { PATTERN_BARS, type Sighting } from '#shared/api/summaries';
import { clockOf } from '#shared/log/format';
import type { Period } from '#shared/log/timeline';
import { instantOf } from '#shared/log/timestamp';
import { clamp } from '#shared/range';
import type { Entry } from '../formats/entry';
import { patternFinder } from '../formats/pattern-tree';
import { EntryShapes, rankIn } from '../log/entry-shapes';
import type { EntryLines } from '../log/entry-walker';
import { keptFor } from '../scan/kept';
import { EntryScan, partsIn } from '../search/entry-scan';
import type { ReadSync } from '../source/source-reader';
import type { SurveyResult, SurveyTask } from './survey';

export interface CountShapesTask extends SurveyTask {
  kind: 'countShapes';
  period?: Period;
  /** For the chart, a stamp is read once in so many bytes. */
  stampBytes: number;
  known?: KnownPatterns;
}

/** Shapes that are like one of these are counted for it. */
export interface KnownPatterns {
  patterns: readonly string[];
  /** Any other is only counted among the others. */
  areAll: boolean;
}

/** The entries of one shape, or of one pattern. */
export interface Kind {
  count: number;
  /** Of the highest level among them; -1 if they have none. */
  rank: number;
  first: Sighting;
  last: Sighting;
  bars: number[];
}

export interface ShapeCounts extends SurveyResult {
  kinds: Map<string, Kind>;
  others: number;
}

/** A task ends early when it has so many kinds. It remembers for so many shapes which pattern they are like. */
const MOST = { kinds: 2000, shapes: 10_000 };

const shapesFor = keptFor(() => new EntryShapes());

/** A worker's side of `findPatterns`. */
export function countShapes(task: CountShapesTask, readSync: ReadSync): ShapeCounts {
  return new ShapesJob(task, readSync).run();
}

class ShapesJob {
  private readonly kinds = new Map<string, Kind>();
  private readonly scan: EntryScan;
  private readonly shapes: EntryShapes;
  private readonly read = (lines: EntryLines): Entry => this.scan.read(lines);
  private readonly zone?: number;
  private readonly find?: (shape: string) => number;
  private readonly likes = new Map<string, string | undefined>();
  private others = 0;
  private bar = -1;
  private nextStampAt = 0;

  constructor(
    private readonly task: CountShapesTask,
    readSync: ReadSync,
  ) {
    const { format } = task.query.entry!;
    this.scan = new EntryScan(task.file, task.query, readSync);
    this.shapes = shapesFor([task.file.format, format]);
    this.find = task.known && patternFinder(task.known.patterns);
    this.zone = clockOf(format)?.zone;
  }

  run(): ShapeCounts {
    const { task, scan, kinds } = this;
    const left = task.ranges.flatMap((whole) => [...partsIn(task.file, whole)]);
    while (left.length > 0 && kinds.size < MOST.kinds) {
      const range = left.shift()!;
      const met: Kind[] = [];
      scan.forEach(range, (lines) => {
        const offset = scan.offsetOf(lines.start);
        const kind = this.kindOf(lines, offset);
        if (!kind) return void this.others++;
        if (task.period && offset >= this.nextStampAt) this.moveBar(lines, task.period);
        if (this.bar >= 0) kind.bars[this.bar]!++;
        if (kind.count++ === 0 || kind.last.offset < range.start) met.push(kind);
        kind.last.offset = offset;
      });
      for (const kind of met)
        kind.last = this.sight(scan.walker.entryAt(kind.last.offset - scan.walker.window.startOffset));
    }
    return { kinds, others: this.others, left, misfits: scan.misfits.offsets };
  }

  private kindOf(lines: EntryLines, offset: number): Kind | undefined {
    const { task, scan, kinds } = this;
    const { shape, rank = rankIn(scan.read(lines)) } = this.shapes.of(scan.walker, lines, this.read);
    const key = task.known ? this.keyOf(shape, task.known) : shape;
    if (key === undefined) return undefined;
    let kind = kinds.get(key);
    if (!kind) {
      const bars = new Array<number>(PATTERN_BARS).fill(0);
      kinds.set(key, (kind = { count: 0, rank, first: this.sight(lines), last: { part: 0, offset }, bars }));
    }
    if (rank > kind.rank) kind.rank = rank;
    return kind;
  }

  private keyOf(shape: string, { patterns, areAll }: KnownPatterns): string | undefined {
    const { likes } = this;
    if (likes.has(shape)) return likes.get(shape);
    const key = patterns[this.find!(shape)] ?? (areAll ? undefined : shape);
    if (likes.size < MOST.shapes) likes.set(shape, key);
    return key;
  }

  private sight(lines: EntryLines): Sighting {
    const { scan, task } = this;
    const { stamp } = scan.read(lines);
    const sighting = { part: task.part, offset: scan.offsetOf(lines.start) };
    if (!stamp) return sighting;
    const { wall, zone = this.zone, fraction, kind } = stamp;
    return { ...sighting, time: { wall: wall + task.offsetMs, zone, fraction, kind } };
  }

  private moveBar(lines: EntryLines, { start, end }: Period): void {
    const { time, offset } = this.sight(lines);
    if (!time) return;
    this.bar = clamp(Math.floor(((instantOf(time) - start) / (end - start)) * PATTERN_BARS), 0, PATTERN_BARS - 1);
    this.nextStampAt = offset + this.task.stampBytes;
  }
}
