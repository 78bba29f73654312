import type { TimePosition } from '#shared/api/position';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { DAY_MS } from '#shared/log/calendar';
import { timeAtOffset, type TimePoint, type Timeline } from '#shared/log/timeline';
import { dayWithoutYear, readStamp } from '#shared/log/timestamp';
import type { TextFile } from '../lines/text-file';
import { sampleLines } from './sample-lines';
import { sampleTimeline, timePoints } from './timeline';

const DETECTION_READS = 12;
const PROBE_BYTES = 2048;
const MAX_PROBE_BYTES = 256 * 1024;
/** Bisection stops at this distance. The stretch, and as much before it, is read line by line, which forgives disorder. */
const FINAL_BYTES = 16 * 1024;

export interface TimeOptions {
  /** A time of day alone means the day that the log has at this offset. */
  near?: number;
  dayFirst?: boolean;
  /** Spares sampling the file again. */
  timeline?: Timeline;
}

/** The offset of the first line at or after a time, by bisection; the size of the file if there is none. */
export async function findTime(text: TextFile, position: TimePosition, options: TimeOptions = {}): Promise<number> {
  const timeline = options.timeline ?? (await sampleTimeline(text, DETECTION_READS, options.dayFirst));
  if (!timeline) throw new FathomError('unsupported', 'This file has no timestamps that Fathom recognises.');
  if (!timeline.ordered)
    throw new FathomError('unsupported', 'The timestamps in this file are not in order, so a time has no one place.');
  const target = resolveTime(position, timeline, options.near);

  let reads = DETECTION_READS;
  const probe = async (from: number, to: number): Promise<TimePoint[]> => {
    if (++reads > limits.timeReads) {
      throw new FathomError('unsupported', 'The timestamps in this file are too far apart to find a time by sampling.');
    }
    return timePoints(await sampleLines(text, from, to), timeline.clock);
  };

  // The answer is `best`, unless a line that starts from `low` and before `high` is late enough.
  const earlier = timeline.points.filter((point) => point.time < target).length;
  let low = timeline.points[earlier - 2]?.offset ?? 0;
  let high = timeline.points[earlier + 2]?.offset ?? text.size;
  let best = high;
  while (high - low > FINAL_BYTES) {
    const middle = Math.floor((low + high) / 2);
    let points: TimePoint[] = [];
    // A stack trace has no timestamps, so the probe goes on, in longer reads, until it is through.
    for (let from = middle, length = PROBE_BYTES; points.length === 0 && from < high;) {
      points = await probe(from, Math.min(high, from + length));
      from += length;
      length = Math.min(MAX_PROBE_BYTES, length * 12);
    }
    const median = points
      .slice(0, 5)
      .sort((a, b) => a.time - b.time)
      .at(Math.floor((Math.min(5, points.length) - 1) / 2));
    if (median && median.time < target) low = points[0]!.offset + 1;
    else high = middle;
    if (median && median.time >= target) best = points.find((point) => point.time >= target)!.offset;
  }
  const last = await probe(low - FINAL_BYTES, high + PROBE_BYTES);
  return last.find((point) => point.time >= target)?.offset ?? best;
}

/** The time asked for, on the log's own clock. */
function resolveTime(position: TimePosition, { clock, points }: Timeline, near = 0): number {
  const { day, msOfDay, zoneMinutes, yearless, pasted } = position;
  const own = pasted === undefined ? undefined : readStamp(pasted, clock);
  if (own) return own.time;
  const [first, last] = [points[0]!.time, points.at(-1)!.time];
  const dayOf = (time: number): number => Math.floor(time / DAY_MS) * DAY_MS;
  const shift = zoneMinutes === undefined ? 0 : (clock.zone - zoneMinutes) * 60_000;
  if (day !== undefined) {
    const date = new Date(day);
    const firstDay = clock.firstDay ?? (yearless ? dayOf(first) : undefined);
    const inLogYear =
      firstDay === undefined ? day : dayWithoutYear(date.getUTCMonth() + 1, date.getUTCDate(), firstDay);
    const tooLate = firstDay !== undefined && (inLogYear ?? 0) - last > 182 * DAY_MS;
    return tooLate ? -Infinity : (inLogYear ?? day) + msOfDay + shift;
  }
  // Of the day on view and those beside it in the log, the first that has that time; else the nearest to having it.
  const today = dayOf(timeAtOffset(points, near) - shift);
  const days = [today, today + DAY_MS, today - DAY_MS].filter(
    (other) => other >= dayOf(first - shift) && other <= last - shift,
  );
  const distance = (time: number): number => Math.max(0, first - time, time - last);
  return days.map((other) => other + msOfDay + shift).sort((a, b) => distance(a) - distance(b))[0]!;
}
