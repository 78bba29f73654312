import { PATTERN_BARS, type Sighting } from '#shared/api/summaries';
import { clockOf, layersOf } from '#shared/log/format';
import { rankOf } from '#shared/log/level';
import type { Period } from '#shared/log/timeline';
import { instantOf } from '#shared/log/timestamp';
import { clamp } from '#shared/range';
import type { Entry } from '../formats/entry';
import { messageOf, shapeOf } from '../formats/shape';
import type { EntryLines } from '../log/entry-walker';
import type { Findings } from '../scan/task';
import { EntryScan, partsIn } from '../search/entry-scan';
import type { ReadSync } from '../source/source-reader';
import { keptSkeletons, onlyPlaceOf, ownCopy, type Skeletons } from './skeletons';
import type { SurveyTask } from './survey';

export interface CountShapesTask extends SurveyTask {
  kind: 'countShapes';
  period?: Period;
  /** For the chart, a stamp is read once in so many bytes. */
  stampBytes: number;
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

export interface ShapeCounts extends Findings {
  kinds: Map<string, Kind>;
}

interface Known {
  shape: string;
  /** Nothing if it lies in digits, and so has to be read each time. */
  rank?: number;
}

const skeletonsFor = keptSkeletons<Known>();

const rankIn = ({ mark }: Entry): number => (mark ? rankOf(mark.level) : -1);

function hasSteadyLevel({ mark, text, reader }: Entry): boolean {
  if (layersOf(reader.format).some(({ levels }) => levels.scale)) return false;
  return !mark || (!/\d/.test(mark.word) && onlyPlaceOf(mark.word, text) !== undefined);
}

/** A worker's side of `findPatterns`. */
export function countShapes(task: CountShapesTask, readSync: ReadSync): ShapeCounts {
  return new ShapesJob(task, readSync).run();
}

class ShapesJob {
  private readonly kinds = new Map<string, Kind>();
  /** Loggers that write fields have few messages in many skeletons. */
  private readonly shapes = new Map<string, string>();
  private readonly scan: EntryScan;
  private readonly skeletons: Skeletons<Known>;
  private readonly zone?: number;
  private bar = -1;
  private nextStampAt = 0;

  constructor(
    private readonly task: CountShapesTask,
    readSync: ReadSync,
  ) {
    const { format } = task.query.entry!;
    this.scan = new EntryScan(task.file, task.query, readSync);
    this.skeletons = skeletonsFor([task.file.format, format]);
    this.zone = clockOf(format)?.zone;
  }

  run(): ShapeCounts {
    const { task, scan, kinds } = this;
    for (const range of task.ranges.flatMap((whole) => [...partsIn(task.file, whole)])) {
      const met: Kind[] = [];
      scan.forEach(range, (lines) => {
        const offset = scan.offsetOf(lines.start);
        const kind = this.kindOf(lines, offset);
        if (task.period && offset >= this.nextStampAt) this.moveBar(lines, task.period);
        if (this.bar >= 0) kind.bars[this.bar]!++;
        if (kind.count++ === 0 || kind.last.offset < range.start) met.push(kind);
        kind.last.offset = offset;
      });
      for (const kind of met)
        kind.last = this.sight(scan.walker.entryAt(kind.last.offset - scan.walker.window.startOffset));
    }
    return { kinds, misfits: scan.misfits.offsets };
  }

  private kindOf(lines: EntryLines, offset: number): Kind {
    const { scan, kinds } = this;
    const known = this.skeletons.find(scan.walker, lines);
    const shape = known?.shape ?? this.readShape(lines);
    const rank = known?.rank ?? rankIn(scan.read(lines));
    let kind = kinds.get(shape);
    if (!kind) {
      const bars = new Array<number>(PATTERN_BARS).fill(0);
      kinds.set(shape, (kind = { count: 0, rank, first: this.sight(lines), last: { part: 0, offset }, bars }));
    }
    if (rank > kind.rank) kind.rank = rank;
    return kind;
  }

  private readShape(lines: EntryLines): string {
    const { scan, shapes } = this;
    const entry = scan.read(lines);
    const message = messageOf(entry);
    const shape = shapes.get(message) ?? shapeOf(message);
    if (shapes.size < 4096) shapes.set(message, shape);
    this.skeletons.learn(scan.walker, lines, () =>
      onlyPlaceOf(message, entry.text) === undefined
        ? undefined
        : { shape: ownCopy(shape), rank: hasSteadyLevel(entry) ? rankIn(entry) : undefined },
    );
    return shape;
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
