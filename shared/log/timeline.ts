import { firstIndex, type Range } from '../range';
import type { Clock } from './format';

export interface TimePoint {
  offset: number;
  /** The instant. */
  time: number;
  /** Added to the instant, this gives the time as the log writes it there. */
  shift: number;
}

/** What samples tell about a log's times. */
export interface Timeline {
  clock: Clock;
  ordered: boolean;
  /** Some stamps were years from the rest, and are left out. */
  strays: boolean;
  /** Rising in time, and if `ordered`, in offset. Between two points, time is then taken to pass evenly. */
  points: TimePoint[];
}

/** Instants, in milliseconds. */
export type Period = Range;

/** The timeline cuts its period into this many equal ones. */
export const BARS = 160;

/** The entries that are errors, and those that are warnings, in each of some parts of a log. */
export interface LevelSpread {
  errors: number[];
  warnings: number[];
  /** So many of the first parts have been counted. The others are estimated from samples. */
  counted: number;
  progress: number;
}

type Axis = 'offset' | 'time';

function interpolate(points: readonly TimePoint[], from: Axis, to: Axis, value: number): number {
  const index = firstIndex(points.length, (i) => points[i]![from] >= value);
  const [before, after] = [points[index - 1], points[index]];
  return before && after
    ? before[to] + ((after[to] - before[to]) * (value - before[from])) / (after[from] - before[from])
    : (before ?? after)![to];
}

export function timeAtOffset(points: readonly TimePoint[], offset: number): number {
  return interpolate(points, 'offset', 'time', offset);
}

export function offsetAtTime(points: readonly TimePoint[], time: number): number {
  return interpolate(points, 'time', 'offset', time);
}

/** An instant as the log would write it. */
export function wallAt(points: readonly TimePoint[], time: number): number {
  return time + (points.findLast((point) => point.time <= time) ?? points[0]!).shift;
}

/** The whole of a log's time. It ends just past the last entry. */
export function periodOf(points: readonly TimePoint[]): Period {
  return { start: points[0]!.time, end: points.at(-1)!.time + 1 };
}

/** The byte offsets that cut a period into the timeline's bars: one more than there are bars. */
export function barEdges(points: readonly TimePoint[], { start, end }: Period): number[] {
  const last = points.at(-1)!;
  return Array.from({ length: BARS + 1 }, (_, i) => {
    const time = start + ((end - start) * i) / BARS;
    return time > last.time ? last.offset + 1 : Math.ceil(offsetAtTime(points, time));
  });
}
