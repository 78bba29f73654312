import type { Range } from '../range';
import { DAY_MS, utcDay, zoneMinutes } from './calendar';
import { TIME_FORMATS } from './time-formats';

/** How one log writes its times, as learnt from samples. */
export interface Clock {
  format: string;
  dayFirst: boolean;
  /** The samples fit both orders of day and month. */
  ambiguous: boolean;
  /** For stamps without a year: the log's first day. A date well before it belongs to the next year. */
  firstDay?: number;
  /** The zone of the first entry, in minutes east of UTC. */
  zone: number;
  /** Entries switch between zones, so each is converted to `zone` to put them in order. */
  mixedZones: boolean;
}

export interface Stamp extends Range {
  /** The time as the log writes it, counted as if it were UTC. */
  time: number;
  zone?: number;
  hasYear: boolean;
}

const FORMATS = new Map(TIME_FORMATS.map((format) => [format.name, format]));
const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
/** Stands in for a missing year until the log's own is known. A leap year, so that 29 February is a date. */
const ANY_YEAR = 2000;
/** Entries this much older than the first are disorder, not next year's. */
const YEAR_SLACK_MS = 7 * DAY_MS;

export function plainClock(format: string, dayFirst = false): Clock {
  return { format, dayFirst, ambiguous: false, zone: 0, mixedZones: false };
}

function matchStamp(line: string, formatName: string): RegExpExecArray | null {
  const format = FORMATS.get(formatName);
  return format ? format.regex.exec(line.slice(0, format.reach)) : null;
}

export function hasStamp(line: string, formatName: string): boolean {
  return matchStamp(line, formatName) !== null;
}

/** The day that a month and date mean in a log that writes no year. */
export function dayWithoutYear(month: number, date: number, firstDay: number | undefined): number | undefined {
  if (firstDay === undefined) return utcDay(ANY_YEAR, month, date);
  const year = new Date(firstDay).getUTCFullYear();
  const day = utcDay(year, month, date);
  return day !== undefined && day >= firstDay - YEAR_SLACK_MS ? day : utcDay(year + 1, month, date);
}

export function readStamp(line: string, clock: Clock): Stamp | undefined {
  const match = matchStamp(line, clock.format);
  const parts = match?.groups;
  if (!parts) return undefined;
  const end = match.index + match[0].length;
  const range = { start: end - parts.stamp!.length, end };

  if (parts.epoch) {
    const time = Number(`${parts.epoch.slice(0, 10)}.${parts.epoch.slice(10)}${parts.fraction ?? ''}0e3`);
    return { ...range, time, zone: 0, hasYear: true };
  }

  const month = parts.monthName
    ? MONTHS.indexOf(parts.monthName) / 3 + 1
    : Number(parts.month ?? (clock.dayFirst ? parts.other : parts.first));
  const date = Number(parts.day ?? (clock.dayFirst ? parts.first : parts.other));
  const day = parts.year
    ? utcDay(Number(parts.year) + (parts.year.length === 2 ? 2000 : 0), month, date)
    : dayWithoutYear(month, date, clock.firstDay);
  const hour = parts.half ? (Number(parts.hour) % 12) + (parts.half === 'PM' ? 12 : 0) : Number(parts.hour);
  if (day === undefined || hour > 24 || Number(parts.minute) > 59) return undefined;

  const zone = parts.zone === undefined ? undefined : zoneMinutes(parts.zone);
  const shift = clock.mixedZones && zone !== undefined ? clock.zone - zone : 0;
  const seconds = (hour * 60 + Number(parts.minute) + shift) * 60 + Number(parts.second ?? 0);
  const time = day + seconds * 1000 + Number(`0.${parts.fraction ?? 0}e3`);
  return { ...range, time, zone, hasYear: parts.year !== undefined };
}
