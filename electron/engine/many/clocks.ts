import { DAY_MS, formatDate } from '#shared/log/calendar';
import { clockOf, type DetectedLog } from '#shared/log/format';
import type { Range } from '#shared/range';
import type { Log } from '../log/log';
import { STRAY_MS } from '../log/timeline';
import type { PartFile } from './part-file';

// Puts the clocks of a merge's files beside each other. What a stamp leaves unsaid is taken from the other files.

export interface PartClock {
  /** Why it cannot be merged. */
  problem?: string;
  /** What was assumed. */
  guess?: string;
  /** Added to its times, for a log that has no dates. */
  offsetMs: number;
  period?: Range;
}

const periods = new WeakMap<DetectedLog, Promise<Range | undefined>>();

/** From the first time to the last, when the format was detected. */
async function periodOf(log: Log): Promise<Range | undefined> {
  const format = await log.format();
  const find = async (): Promise<Range | undefined> => {
    const { points } = (await log.timeline()) ?? {};
    return points && { start: points[0]!.time, end: points.at(-1)!.time };
  };
  return periods.get(format) ?? periods.set(format, find()).get(format)!;
}

export async function firstTimeOf(log: Log): Promise<number | undefined> {
  return (await periodOf(log))?.start;
}

/** A file's own date is often only that of its copying. A log with no years that is this far from all others gets theirs. */
const OTHER_YEAR_MS = 300 * DAY_MS;
const yearsTaken = new WeakSet<PartFile>();

export async function clocksOf(parts: readonly PartFile[]): Promise<PartClock[]> {
  const formats = await Promise.all(parts.map(({ shown }) => shown.log.format()));
  const clocks = formats.map(clockOf);
  const periodsOf = async (...kinds: string[]): Promise<Range[]> => {
    const some = parts.filter((_, i) => kinds.includes(clocks[i]?.kind ?? ''));
    const found = await Promise.all(some.map(({ shown }) => periodOf(shown.log)));
    return found.flatMap((period) => period ?? []).sort((a, b) => b.end - a.end);
  };
  // The latest comes first, since the others may be old parts.
  const dated = await periodsOf('dated', 'epoch');
  const anyDay = (dated[0] ?? (await periodsOf('yearless'))[0])?.start;
  const hasZones = clocks.some((clock) => clock?.zone !== undefined);

  const clockFor = async (part: PartFile, i: number): Promise<PartClock> => {
    const { shown, target } = part;
    const clock = clocks[i];
    const name = target.members?.at(-1) ?? target.name;
    let period = clock && (await periodOf(shown.log));
    if (!clock || !period)
      return { offsetMs: 0, problem: `${name} has no timestamps that Fathom recognises, so it is left out.` };
    if (clock.kind === 'uptime' && clocks.some((other) => other && other.kind !== 'uptime'))
      return { offsetMs: 0, problem: `${name} has only times since its machine started, so it is left out.` };

    const guesses = hasZones && clock.zone === undefined ? ['UTC'] : [];
    const { start, end } = period;
    const isFar =
      dated.length > 0 && dated.every((other) => Math.max(other.start - end, start - other.end) > OTHER_YEAR_MS);
    if (clock.kind === 'yearless' && shown.logChoice.year === undefined && isFar) {
      const year = new Date(start).getUTCFullYear() + Math.round((dated[0]!.end - end) / (365.25 * DAY_MS));
      shown.setLogChoice({ ...shown.logChoice, year });
      yearsTaken.add(part);
      period = (await periodOf(shown.log))!;
    }
    if (yearsTaken.has(part)) guesses.push(`the year ${new Date(period.start).getUTCFullYear()}`);
    const days = clock.kind === 'dateless' && anyDay !== undefined ? Math.round((anyDay - period.start) / DAY_MS) : 0;
    if (days !== 0) guesses.push(`the day ${formatDate(period.start + days * DAY_MS)}`);
    const offsetMs = days * DAY_MS;
    return {
      offsetMs,
      guess: guesses.length > 0 ? `${guesses.join(' and ')} assumed` : undefined,
      period: { start: period.start + offsetMs - STRAY_MS / 2, end: period.end + offsetMs + STRAY_MS / 2 },
    };
  };
  return Promise.all(parts.map(clockFor));
}
