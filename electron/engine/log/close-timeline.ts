import { BARS, periodOf, type Period, type TimePoint, type Timeline } from '#shared/log/timeline';
import { clamp } from '#shared/range';
import { TIMELINE_SAMPLES, type Log } from './log';

/** Enough to check each bar, and to narrow down some dozens of pauses in a log of any size. */
const MAX_PROBES = 800;
/** Time passes evenly enough between two points if one in their middle is off by no more than this, in bars. */
const EVEN_BARS = 0.25;
/** Two points that are more bars apart than this are not trusted, however even. */
const TRUSTED_BARS = 4;
const PROBE_BYTES = 1024;

/**
 * A log's timeline, with further points wherever a bar of the period would else get the bytes of another. Samples are
 * even in bytes, so an hour in which a service was down lies between two of them.
 */
export async function closeTimeline(log: Log, period?: Period, signal?: AbortSignal): Promise<Timeline | undefined> {
  const timeline = await log.timeline(TIMELINE_SAMPLES);
  if (!timeline?.ordered) return timeline;
  const points = [...timeline.points];
  const { start, end } = period ?? periodOf(points);
  const bar = (end - start) / BARS;

  /** The median of a few entries near the middle. It is held between the two, so the points go on rising. */
  const between = async (low: TimePoint, high: TimePoint): Promise<TimePoint | undefined> => {
    const timesIn = (from: number, bytes: number): Promise<TimePoint[]> =>
      log.probe(Math.max(from, low.offset + 1), Math.min(from + bytes, high.offset), 3);
    const middle = Math.floor((low.offset + high.offset) / 2);
    let found = await timesIn(middle, PROBE_BYTES);
    // A stack trace has no times.
    if (found.length === 0) found = await timesIn(middle - 8 * PROBE_BYTES, 16 * PROBE_BYTES);
    const median = found.sort((a, b) => a.time - b.time)[(found.length - 1) >> 1];
    return median && { ...median, time: clamp(median.time, low.time, high.time) };
  };

  // The widest gaps come first, since each that is split goes to the back.
  const gaps = points.slice(1).map((high, i): [TimePoint, TimePoint] => [points[i]!, high]);
  for (let probes = 0, gap; probes < MAX_PROBES / log.thrift && (gap = gaps.shift());) {
    const [low, high] = gap;
    const [bytes, ms] = [high.offset - low.offset, high.time - low.time];
    if (high.time < start || low.time > end || ms <= bar) continue;
    signal?.throwIfAborted();
    probes++;
    const point = await between(low, high);
    if (!point) continue;
    points.push(point);
    const expected = low.time + (ms * (point.offset - low.offset)) / bytes;
    if (ms > TRUSTED_BARS * bar || Math.abs(point.time - expected) > EVEN_BARS * bar)
      gaps.push([low, point], [point, high]);
  }
  return { ...timeline, points: points.sort((a, b) => a.offset - b.offset) };
}
