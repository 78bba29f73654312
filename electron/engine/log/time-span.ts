import { parseTime } from '#shared/api/position';
import { limits } from '#shared/limits';
import { MINUTE_MS } from '#shared/log/calendar';
import type { Clock } from '#shared/log/format';
import type { Timeline } from '#shared/log/timeline';
import type { Time } from '#shared/log/timestamp';
import type { Range } from '#shared/range';
import type { TimeSpan } from '#shared/api/query';
import { bisect, canBisect, timelineOrFail } from './find-time';
import { TIMELINE_SAMPLES, type Log } from './log';
import { resolveTime, timeLike, type Moment } from './resolve-time';

/** A span of time on one log's clock. `until` is the first moment past it. */
export interface LogSpan {
  since?: Moment;
  until?: Moment;
  /** No entry outside these bytes is taken to be in the span. */
  range: Range;
  /** For a log of several: the same span in each. */
  parts?: LogSpan[];
}

/** Entries that are written late, or by a clock that is a little off, are looked for this far beyond both ends. */
const SLACK = { ms: 5 * MINUTE_MS, bytes: 4 * 1024 * 1024 };
/** A time with a fraction is held to a few ten-thousandths of a millisecond. */
const ROUNDING_MS = 0.0004;

export function inSpan({ since, until }: LogSpan, stamp: Time, clock: Clock): boolean {
  return (
    (!since || timeLike(since, stamp, clock) > since.time - ROUNDING_MS) &&
    (!until || timeLike(until, stamp, clock) < until.time)
  );
}

const spans = new WeakMap<object, Map<string, Promise<LogSpan>>>();

/** A span is worked out once for a format, so that it stays the same while the file grows. */
export async function resolveSpan(log: Log, span: TimeSpan): Promise<LogSpan> {
  const format = await log.format();
  const known = spans.get(format) ?? spans.set(format, new Map()).get(format)!;
  const key = JSON.stringify(span);
  if (!known.has(key)) {
    known.set(key, workOut(log, span));
    known.get(key)!.catch(() => known.delete(key));
  }
  return known.get(key)!;
}

async function workOut(log: Log, span: TimeSpan): Promise<LogSpan> {
  const timeline = await timelineOrFail(log, isNarrowed(log) ? TIMELINE_SAMPLES : undefined);
  const since = span.since === undefined ? undefined : resolveTime(parseTime(span.since), timeline, span);
  const last = span.until === undefined ? undefined : parseTime(span.until);
  const until = last && resolveTime(last, timeline, span, since);
  if (until) until.time += Math.max(ROUNDING_MS, last.lengthMs - ROUNDING_MS);
  const { parts } = log;
  if (!parts) return between(log, timeline, since, until);

  const inPart = async (own: Log, part: number): Promise<LogSpan> => {
    const [from, to] = [since, until].map((moment) => moment && parts.momentIn(part, moment));
    const times = await own.timeline(isNarrowed(own) ? TIMELINE_SAMPLES : undefined);
    return times ? between(own, times, from, to) : { range: { start: 0, end: 0 } };
  };
  return { ...(await between(log, timeline, since, until)), parts: await Promise.all(parts.logs.map(inPart)) };
}

const isNarrowed = ({ text, parts }: Log): boolean => !parts && text.size > limits.wholeSpanBytes;

async function between(log: Log, timeline: Timeline, since?: Moment, until?: Moment): Promise<LogSpan> {
  const edge = async (moment: Moment | undefined, side: 1 | -1): Promise<number | undefined> => {
    // In an hour that the clock repeats, the entries that fit lie up to an hour apart.
    const repeats = moment?.asWritten && timeline.points.some(({ shift }) => shift !== timeline.points[0]!.shift);
    const target = moment && { ...moment, time: moment.time + side * (SLACK.ms + (repeats ? 60 * MINUTE_MS : 0)) };
    if (!isNarrowed(log) || !target || !canBisect(timeline, target)) return undefined;
    const { start, end } = await bisect(log, timeline, target);
    const offset = (side < 0 ? start : end) + side * SLACK.bytes;
    return offset > 0 && offset < log.text.size ? offset : undefined;
  };
  return {
    since,
    until,
    range: { start: (await edge(since, -1)) ?? 0, end: (await edge(until, 1)) ?? Number.MAX_SAFE_INTEGER },
  };
}
