import { DAY_MS, MINUTE_MS } from '#shared/log/calendar';
import type { Clock } from '#shared/log/format';
import type { TimePoint, Timeline } from '#shared/log/timeline';
import { instantOf, type Time } from '#shared/log/timestamp';
import { entriesIn, type Entry } from '../formats/entry';
import type { LogReader } from '../formats/reader';
import { spread, type SampledLine } from '../formats/samples';

/** A stamp this far from all the others is from a clock that was not set, or from no clock. */
export const STRAY_MS = 365 * DAY_MS;

const BANNER_LINES = 32;

/** A stamp as the log writes it, or where it writes in several zones at once, in the first of them. */
export function wallOf(stamp: Time, clock: Clock): number {
  return clock.mixedZones ? instantOf(stamp, clock.zone) + (clock.zone ?? 0) * MINUTE_MS : stamp.wall;
}

/** @param most Of more entries than this, only so many are read. */
export function timePoints(
  reader: LogReader,
  clock: Clock,
  lines: readonly SampledLine[],
  most = Infinity,
): TimePoint[] {
  const entries = entriesIn(reader, lines);
  // The first and the last time are always among them, also behind a header or a banner.
  const untimed = (some: Entry[]): number =>
    Math.max(
      0,
      some.findIndex(({ stamp }) => stamp),
    );
  const [head, tail] =
    entries.length > most ? [entries.slice(0, BANNER_LINES), entries.slice(-BANNER_LINES).reverse()] : [[], []];
  return spread(entries.slice(untimed(head), entries.length - untimed(tail)), most).flatMap(({ offset, stamp }) => {
    if (!stamp) return [];
    const time = instantOf(stamp, clock.zone);
    return [{ offset, time, shift: Math.round(wallOf(stamp, clock) - time) }];
  });
}

/** Whether times rise, but for slight disorder: small steps back, or a few strays. */
export function inOrder(times: readonly number[]): boolean {
  const span = Math.max(...times) - Math.min(...times);
  const slack = Math.max(2000, span / 100);
  const falls = times.filter((time, i) => i > 0 && time < times[i - 1]! - slack);
  const plunge = times.some((_, i) => i > 0 && times.slice(i, i + 3).every((next) => next < times[i - 1]! - 2 * slack));
  return !plunge && falls.length <= times.length / 10 && times.at(-1)! >= times[0]! - slack;
}

function withoutStrays(points: readonly TimePoint[]): TimePoint[] {
  const times = points.map(({ time }) => time).sort((a, b) => a - b);
  const isSet = (time: number): boolean => time > 2 * STRAY_MS || times.at(-1)! < 10 * STRAY_MS;
  const set = times.filter(isSet);
  // The middle half says how far apart the entries of this log may be.
  let [low, high] = [Math.floor(set.length * 0.3), Math.ceil(set.length * 0.7) - 1];
  const apart = (gap: number): boolean => gap > Math.max(STRAY_MS, 10 * (set[high]! - set[low]!));
  while (low > 0 && !apart(set[low]! - set[low - 1]!)) low--;
  while (high < set.length - 1 && !apart(set[high + 1]! - set[high]!)) high++;
  return points.filter(({ time }) => time >= set[low]! && time <= set[high]!);
}

/** The course of a log's time, from sampled points in file order. */
export function timelineOf(clock: Clock, sampled: readonly TimePoint[]): Timeline | undefined {
  if (sampled.length === 0) return undefined;
  const points = withoutStrays(sampled);
  const strays = points.length < sampled.length;
  // The median of five neighbours removes a stray that lies nearer. Among a few entries, each one counts.
  const smooth = points.map((point, i) => {
    const reach = points.length < 20 ? 0 : Math.min(2, i, points.length - 1 - i);
    const { time, shift } = points.slice(i - reach, i + reach + 1).sort((a, b) => a.time - b.time)[reach]!;
    return { offset: point.offset, time, shift };
  });
  if (!inOrder(smooth.map(({ time }) => time))) {
    return { clock, strays, ordered: false, points: points.sort((a, b) => a.time - b.time) };
  }
  let latest = -Infinity;
  return {
    clock,
    strays,
    ordered: true,
    points: smooth.map((point) => ({ ...point, time: (latest = Math.max(latest, point.time)) })),
  };
}
