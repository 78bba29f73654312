import { DATE_ORDERS, DAY_MS, HOUR_MS, utcDay, type DateOrder } from '#shared/log/calendar';
import type { Clock, LogChoice } from '#shared/log/format';
import { StampReader, instantOf, kindOf, timeAfter, type Calendar, type Stamp } from '#shared/log/timestamp';
import type { SampledLine } from './samples';

export interface ClockHints extends Pick<LogChoice, 'timeFormat' | 'order' | 'year' | 'zone' | 'timeField'> {
  /** The file's date supplies a missing year, and breaks ties between orders. */
  modifiedAt: number;
}

export type StampRule = Clock['stamps'][number];

const stepsBack = (times: readonly number[]): number => times.filter((time, i) => time < times[i - 1]!).length;

/** Steps against the log's order, be that oldest or newest first. */
const stepsAgainst = (times: readonly number[]): number => Math.min(stepsBack(times), stepsBack([...times].reverse()));

export function mostlyInOrder(times: readonly number[]): boolean {
  return stepsAgainst(times) <= times.length / 5;
}

export function readAll(
  rules: StampRule[],
  texts: readonly SampledLine[],
  inLine: boolean,
  calendar: Calendar,
): (Stamp & { offset: number })[] {
  const readers = rules.map(({ shape, lead }) => new StampReader(shape, inLine ? lead : ''));
  return texts.flatMap(({ offset, text }) => {
    for (const reader of readers) {
      const stamp = reader.read(text, calendar, offset);
      if (stamp) return [Object.assign(stamp, { offset })];
    }
    return [];
  });
}

/** Works out what stamps of these shapes leave unsaid. */
export function completeClock(
  stamps: StampRule[],
  texts: readonly SampledLine[],
  inLine: boolean,
  hints: ClockHints,
): Clock | undefined {
  if (stamps.length === 0) return undefined;
  const read = (calendar: Calendar): ReturnType<typeof readAll> => readAll(stamps, texts, inLine, calendar);
  const loose = stamps.find(({ shape }) => shape.includes('%1'))?.shape;
  const dotted = texts.some(({ text }) => /\d\.\d\d?\.\d\d/.test(text.slice(0, 40).replace(/\d+(\.\d+){3}/, '')));
  const orders = loose ? rankOrders(loose, read, dotted, hints.modifiedAt) : [];
  const order = hints.order ?? orders[0] ?? 'mdy';
  const all = read({ order });
  if (all.length === 0) return undefined;

  const kind = kindOf(stamps[0]!.shape);
  const zoned = all.filter(({ zone }) => zone !== undefined);
  const clock: Clock = {
    stamps,
    kind,
    fields: [],
    order,
    zone: hints.zone ?? zoned[0]?.zone,
    mixedZones: mixesZones(zoned),
  };
  // A date with no year is nearly always written month first, so that is no guess unless the samples speak against it.
  if (orders.length > 1 && kindOf(loose!) === 'dated') clock.orders = orders;
  const yearless = all.filter((stamp) => stamp.kind === 'yearless').map(({ wall }) => wall);
  const latest = all.findLast((stamp) => stamp.kind === 'dated' && kind === 'dated')?.wall ?? hints.modifiedAt;
  if (yearless.length > 0) clock.firstDay = firstDayOf(yearless, latest + DAY_MS, hints.year);
  if (kind === 'dateless') clock.days = daysOf(all);
  return clock;
}

/** The orders in which all the dates are valid, likeliest first. */
function rankOrders(
  shape: string,
  read: (calendar: Calendar) => Stamp[],
  dotted: boolean,
  modifiedAt: number,
): DateOrder[] {
  const yearOf = (time: number): number => new Date(time).getUTCFullYear();
  const readings = DATE_ORDERS.filter((order) => order !== 'ymd' || shape.includes('%3')).map((order) => {
    const times = read({ order }).map(({ wall }) => wall);
    const last = Math.max(0, ...times);
    const usual = order === (dotted ? 'dmy' : 'mdy') ? 0 : order === 'ymd' ? 2 : 1;
    const byFile =
      shape.includes('%Y') || shape.includes('%3')
        ? [
            Number(last > modifiedAt + DAY_MS),
            Number(last < modifiedAt - 3 * DAY_MS),
            Math.abs(yearOf(modifiedAt) - yearOf(last)),
          ]
        : [];
    const falls = stepsAgainst(times);
    return { order, valid: times.length, costs: [falls, last - Math.min(last, ...times), ...byFile, usual] };
  });
  const most = Math.max(...readings.map(({ valid }) => valid));
  return readings
    .filter(({ valid }) => valid === most)
    .sort((a, b) => a.costs.map((cost, i) => cost - b.costs[i]!).find(Boolean) ?? 0)
    .map(({ order }) => order);
}

/** The first day of a log with no years: the latest that lets it end by `limit`. Its times come in a stand-in year. */
function firstDayOf(times: readonly number[], limit: number, chosenYear?: number): number {
  const YEAR_MS = 366 * DAY_MS;
  const from = (start: number, time: number): number => ((time - start + 7 * DAY_MS + YEAR_MS) % YEAR_MS) - 7 * DAY_MS;
  // A step of over half a year is New Year's, and says nothing of the direction.
  const steps = times
    .slice(1)
    .map((time, i) => time - times[i]!)
    .filter((step) => Math.abs(step) < YEAR_MS / 2);
  const newestFirst = steps.reduce((sum, step) => sum + Math.sign(step), 0) < 0;
  const [first, last] = newestFirst ? [times.at(-1)!, times[0]!] : [times[0]!, times.at(-1)!];
  const date = new Date(first);
  if (chosenYear !== undefined) return Date.UTC(chosenYear, date.getUTCMonth(), date.getUTCDate());
  const leapDay = times.find((time) => new Date(time).toISOString().includes('-02-29T'));
  for (let year = new Date(limit).getUTCFullYear(); ; year--) {
    if (leapDay !== undefined && !utcDay(year + Number(leapDay < first), 2, 29)) continue;
    const day = Date.UTC(year, date.getUTCMonth(), date.getUTCDate());
    if (day + from(first, last) - DAY_MS <= limit && day <= limit && new Date(day).getUTCDate() === date.getUTCDate())
      return day;
  }
}

/** Counts the midnights in a log with no dates, and keeps an entry for every few hours. */
export function daysOf(stamps: readonly { offset: number; wall: number }[]): Calendar['days'] {
  const times = stamps.map(({ wall }) => wall % DAY_MS);
  if (stepsBack(times) > 2 * stepsBack([...times].reverse()) + 1) return undefined;
  const days = [{ offset: stamps[0]!.offset, wall: times[0]! }];
  let latest = times[0]!;
  for (const [i, { offset }] of stamps.entries()) {
    const wall = timeAfter(latest, times[i]!);
    // A lone stamp that the next one does not follow on from is a stray, and no midnight.
    const next = times[i + 1];
    if (
      next !== undefined &&
      timeAfter(wall, next) > timeAfter(latest, next) &&
      timeAfter(latest, next) - latest < HOUR_MS
    )
      continue;
    latest = Math.max(latest, wall);
    if (wall - days.at(-1)!.wall > 4 * HOUR_MS) days.push({ offset, wall });
  }
  return days;
}

/** Summer time changes the zone by an hour, and seldom. Programs in several zones change it all the time. */
function mixesZones(stamps: readonly Stamp[]): boolean {
  const zones = stamps.map(({ zone }) => zone!);
  const changes = zones.filter((zone, i) => i > 0 && zone !== zones[i - 1]).length;
  const apart = Math.max(...zones) - Math.min(...zones) > 60;
  const helps = stepsBack(stamps.map((stamp) => instantOf(stamp))) < stepsBack(stamps.map(({ wall }) => wall));
  return changes >= 2 && helps && (apart || changes > 4);
}
