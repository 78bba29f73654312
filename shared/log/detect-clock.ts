import { DAY_MS } from './calendar';
import { TIME_FORMATS } from './time-formats';
import { plainClock, readStamp, type Clock, type Stamp } from './timestamp';

/** Stack traces can far outnumber their entries, but a date quoted here and there does not make a log. */
const MIN_STAMPED_SHARE = 0.02;

function stampsOf(lines: readonly string[], clock: Clock): Stamp[] {
  return lines.flatMap((line) => readStamp(line, clock) ?? []);
}

function stepsBack(stamps: readonly Stamp[]): number {
  return stamps.filter((stamp, i) => i > 0 && stamp.time < stamps[i - 1]!.time).length;
}

/** Whether times rise, but for slight disorder: small steps back, or a few strays. */
export function inOrder(times: readonly number[]): boolean {
  const span = Math.max(...times) - Math.min(...times);
  const slack = Math.max(2000, span / 100);
  const falls = times.filter((time, i) => i > 0 && time < times[i - 1]! - slack);
  const plunge = times.some(
    (_, i) => i > 0 && times.slice(i, i + 3).every((next) => next < times[i - 1]! - span / 4 - slack),
  );
  return !plunge && falls.length <= times.length / 10 && times.at(-1)! >= times[0]! - slack;
}

/**
 * Learns how a log writes its times from lines in file order.
 * @param modifiedAt Supplies the year where the log writes none.
 * @param dayFirst The user's word on an ambiguous date.
 */
export function detectClock(lines: readonly string[], modifiedAt: number, dayFirst?: boolean): Clock | undefined {
  const fits = TIME_FORMATS.map(({ name }) => {
    const readings = [false, true].map((order) => stampsOf(lines, plainClock(name, order)));
    const [monthFirst, dayFirst] = readings as [Stamp[], Stamp[]];
    return { name, monthFirst, dayFirst, stamps: dayFirst.length > monthFirst.length ? dayFirst : monthFirst };
  });
  const start = ({ name, stamps }: (typeof fits)[number]): number =>
    name.endsWith('field') && lines[0]?.startsWith('{') ? -1 : (stamps[0]?.start ?? 0);
  const best = fits.sort((a, b) => b.stamps.length - a.stamps.length || start(a) - start(b))[0]!;
  const first = best.stamps[0];
  if (!first || best.stamps.length < lines.length * MIN_STAMPED_SHARE) return undefined;

  const clock = { ...plainClock(best.name, best.stamps === best.dayFirst), zone: first.zone ?? 0 };
  if (best.name === 'day and month' && best.dayFirst.length === best.monthFirst.length) {
    const span = (stamps: Stamp[]): number => Math.abs(stamps.at(-1)!.time - stamps[0]!.time);
    const dotted = lines.some((line) => /\d\.\d\d?\.\d{4}/.test(line));
    const lead = stepsBack(best.monthFirst) - stepsBack(best.dayFirst) || span(best.monthFirst) - span(best.dayFirst);
    clock.ambiguous = true;
    clock.dayFirst = dayFirst ?? (lead === 0 ? dotted : lead > 0);
  }
  if (!first.hasYear) clock.firstDay = latestDayBefore(first.time, modifiedAt + DAY_MS);
  clock.mixedZones = stepsBack(stampsOf(lines, { ...clock, mixedZones: true })) < stepsBack(stampsOf(lines, clock));
  return clock;
}

/** The last day up to `limit` that has the month and date of `time`. */
function latestDayBefore(time: number, limit: number): number {
  const date = new Date(time);
  for (let year = new Date(limit).getUTCFullYear(); ; year--) {
    const day = Date.UTC(year, date.getUTCMonth(), date.getUTCDate());
    if (day <= limit && new Date(day).getUTCDate() === date.getUTCDate()) return day;
  }
}
