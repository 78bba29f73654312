import { FathomError } from '../errors';
import { limits } from '../limits';
import { DAY_MS, utcDay, zoneMinutes } from '../log/calendar';
import { TIME_FORMATS } from '../log/time-formats';
import { plainClock, readStamp } from '../log/timestamp';

export interface TimePosition {
  kind: 'time';
  /** Midnight of the date, as if it were UTC; absent when only a time of day was given. */
  day?: number;
  msOfDay: number;
  zoneMinutes?: number;
  /** The year of `day` is a stand-in for the log's own. */
  yearless?: boolean;
  /** It is a timestamp as some log writes them. If it is this log's kind, that says best what it means. */
  pasted?: string;
}

export type Position =
  | { kind: 'percent'; percent: string }
  | { kind: 'line'; lineNumber: number }
  | { kind: 'fromEnd'; lines: number }
  | { kind: 'byte'; byteOffset: number }
  | TimePosition;

const COUNT = String.raw`(\d{1,3}(?:,\d{3})+|\d+)`;
const LINE = new RegExp(`^(-?)${COUNT}$`);
const BYTE = new RegExp(`^@(?:${COUNT}|(0x[\\da-f]+))$`, 'i');
const TIME =
  /^(?:(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]+|$))?(?:(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

function invalid(message: string): never {
  throw new FathomError('invalid', message);
}

function count(digits: string): number {
  return Math.min(Number(digits.replaceAll(',', '')), Number.MAX_SAFE_INTEGER);
}

/** Reads the POS of `--at` and of the go-to box, or throws a sentence that says what is wrong with it. */
export function parsePosition(input: string): Position {
  if (input.length > limits.positionChars) invalid(`A position has at most ${limits.positionChars} characters.`);
  const text = input.trim();

  if (text.endsWith('%')) {
    const percent = text.slice(0, -1).trim();
    if (!/^-?(\d+\.?\d*|\.\d+)$/.test(percent)) invalid(`"${text}" is not a percentage such as 50% or 99.95%.`);
    if (percent.startsWith('-') || Number(percent) > 100) invalid(`"${text}" is not between 0% and 100%.`);
    return { kind: 'percent', percent };
  }
  if (text.startsWith('@')) {
    const match = BYTE.exec(text) ?? invalid(`"${text}" is not a byte offset such as @4096 or @0x1000.`);
    return { kind: 'byte', byteOffset: count(match[1] ?? match[2]!) };
  }
  const line = LINE.exec(text);
  if (line) {
    const lines = count(line[2]!) || invalid(`"${text}" is not a line: lines count from 1.`);
    return line[1] ? { kind: 'fromEnd', lines } : { kind: 'line', lineNumber: lines };
  }
  const time = text ? TIME.exec(text) : null;
  if (time) return timePosition(time);
  const examples = '50%, a line (1200 or -100), a byte (@4096) or a time (10:03 or 2024-05-01 10:03)';
  return pastedTime(text) ?? invalid(`"${text}" is not a position: use ${examples}.`);
}

function pastedTime(text: string): TimePosition | undefined {
  const stamp = TIME_FORMATS.flatMap(({ name }) =>
    [false, true].map((dayFirst) => readStamp(text, plainClock(name, dayFirst))),
  ).find((found) => found && found.start <= 1 && found.end >= text.length - 1);
  if (!stamp) return undefined;
  const day = Math.floor(stamp.time / DAY_MS) * DAY_MS;
  return {
    kind: 'time',
    day,
    msOfDay: stamp.time - day,
    zoneMinutes: stamp.zone,
    yearless: !stamp.hasYear,
    pasted: text,
  };
}

function timePosition(match: RegExpExecArray): TimePosition {
  const [text, year, month, date, hour = '0', minute = '0', second = '0', fraction = '.0', zone] = match;
  const day = year
    ? (utcDay(+year, +month!, +date!) ?? invalid(`"${text}" is not a date in the calendar.`))
    : undefined;
  const msOfDay = ((+hour * 60 + +minute) * 60 + +second) * 1000 + Number(`0.${fraction.slice(1)}e3`);
  if (msOfDay >= DAY_MS || +minute > 59 || +second > 59) invalid(`"${text}" is not a time of day.`);
  return { kind: 'time', day, msOfDay, zoneMinutes: zone ? zoneMinutes(zone) : undefined };
}

/** floor(size × percent / 100) in whole numbers, since floating point is off by one for some inputs. */
export function byteAtPercent(size: number, percent: string): number {
  const [whole, fraction = ''] = percent.split('.');
  return Number((BigInt(size) * BigInt(`0${whole}${fraction}`)) / (100n * 10n ** BigInt(fraction.length)));
}
