import type { Column, Order } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { clockOf, type Clock, type DetectedLog } from '#shared/log/format';
import { instantOf, type Stamp } from '#shared/log/timestamp';
import { amountOf, isBlank } from '../formats/amount';
import { valueIn } from '../formats/column';
import { clockOfRecords } from '../formats/detect-clock';
import { entriesIn } from '../formats/entry';
import { guarded } from '../formats/guard';
import { bare } from '../formats/names';
import { LogReader } from '../formats/reader';
import { PROBED_LINES, shareOf, spread, type SampledLine } from '../formats/samples';
import type { Log } from '../log/log';

// A key is bytes that compare as its value does. The first says what kind of value it is.

/** How the entries of one file get their keys. */
export type KeyRule =
  | { kind: 'line' }
  | { kind: 'time'; zone?: number; offsetMs: number }
  | { kind: 'column'; column: Column; asNumbers: boolean; clock?: Clock };

const KIND = { number: 1, text: 2 };
const NUMERIC_SHARE = 0.6;
const FIELD = 'value';

/** Whether it holds numbers or dates is told from samples. A value that is neither goes after those that are. */
async function ruleForColumn(log: Log, column: Column): Promise<KeyRule> {
  const samples: SampledLine[] = [];
  for (const own of spread(log.parts?.logs ?? [log], 8)) {
    const { format, reader, lines } = await own.reading();
    const valuesIn = (): SampledLine[] =>
      entriesIn(reader, lines).map((entry) => ({ offset: entry.offset, text: valueIn(entry, column) ?? '' }));
    samples.push(...guarded(format.choice, valuesIn).filter(({ text }) => !isBlank(text)));
  }
  const records = spread(samples, PROBED_LINES).map((line) => ({
    ...line,
    fields: [{ name: FIELD, value: line.text, start: 0, end: 0 }],
  }));
  const asNumbers = records.length === 0 || shareOf(records, ({ text }) => amountOf(text)) >= NUMERIC_SHARE;
  const { order } = (await log.format()).choice;
  const clock = asNumbers
    ? undefined
    : clockOfRecords(records, { timeField: FIELD, order, modifiedAt: log.facts.modifiedAt });
  // Such a column need not rise, so its midnights and new years cannot be counted.
  return { kind: 'column', column, asNumbers, clock: clock && { ...clock, days: undefined, firstDay: undefined } };
}

/** One for each part of the log. */
export async function keyRulesFor(log: Log, { by }: Order, name: string): Promise<KeyRule[]> {
  const format = await log.format();
  const formats = log.parts?.formats ?? [format];
  const isClock = (column: Column): boolean =>
    !column.cell && !clockOf(format)?.dateField && Boolean(clockOf(format)?.fields.includes(column.name));
  if (by === 'time' && !clockOf(format) && format.names.includes(by))
    return keyRulesFor(log, { by: { name: by } }, name);
  if (by === 'time' && !clockOf(format) && log.text.size > 0)
    throw new FathomError('unsupported', `No times recognised in ${name}; --time-format can say how they are written.`);
  const isOfTime =
    by === 'time' || (by !== 'line' && (isClock(by) || (!by.cell && by.name === 'time' && clockOf(format))));
  const timeRule = (own: DetectedLog, part: number): KeyRule => ({
    kind: 'time',
    zone: clockOf(own)?.zone,
    offsetMs: log.parts?.offsetMsOf(part) ?? 0,
  });
  if (isOfTime) return formats.map(timeRule);
  const rule = by === 'line' ? { kind: by } : await ruleForColumn(log, by);
  return formats.map(() => rule);
}

/** Makes keys, in a worker. Each lasts until the next is made. */
export class KeyMaker {
  private bytes = Buffer.alloc(256);
  private readonly dates = new Map<Clock, LogReader>();

  constructor(private readonly reverse: boolean) {}

  /** What stands before the first time stays before it. */
  ofTime(stamp: Stamp | undefined, { zone, offsetMs = 0 }: { zone?: number; offsetMs?: number }): Buffer {
    if (!stamp) return this.ofNumber(-Infinity);
    // An instant has no room for the digits past a microsecond.
    const instant = Math.round(instantOf(stamp, zone) + offsetMs - Number(`0.${stamp.fraction}`) * 1000);
    const [whole, nanos] = [Math.floor(instant / 1000), stamp.fraction.padEnd(9, '0')];
    const sum = (instant - whole * 1000) * 1e6 + Number(nanos.slice(0, 9));
    return this.ofNumber(whole + Math.floor(sum / 1e9), String(1e9 + (sum % 1e9)));
  }

  /** An entry with no value goes last in either direction. */
  ofValue(value: string | undefined, { asNumbers, clock }: KeyRule & { kind: 'column' }): Buffer {
    if (value === undefined || value === '') return this.ofText(this.reverse ? 0 : 255, '', 1);
    const number = asNumbers ? amountOf(value) : undefined;
    // Ids have more digits than a number holds.
    if (number) return this.ofNumber(number.amount, /^\d{16,}$/.test(value) ? value : '');
    const stamp = clock && this.readerOf(clock).stampIn('', [{ name: FIELD, value, start: 0, end: 0 }], 0);
    if (stamp) return this.ofTime(stamp, clock);
    return this.ofText((asNumbers || clock) && this.reverse ? KIND.number - 1 : KIND.text, value, 1);
  }

  private readerOf(clock: Clock): LogReader {
    const { dates } = this;
    return (
      dates.get(clock) ?? dates.set(clock, new LogReader({ ...bare('text', { kind: 'text' }), clock })).get(clock)!
    );
  }

  private ofNumber(number: number, digits = ''): Buffer {
    const key = this.ofText(KIND.number, digits, 9);
    key.writeDoubleBE(number + 0, 1);
    if (number >= 0) key[1]! |= 0x80;
    else for (let i = 1; i < 9; i++) key[i]! ^= 0xff;
    return key;
  }

  private ofText(kind: number, text: string, at: number): Buffer {
    if (this.bytes.length < at + 3 * text.length) this.bytes = Buffer.alloc(at + 3 * text.length);
    this.bytes[0] = kind;
    return this.bytes.subarray(0, text ? at + this.bytes.write(text, at) : at);
  }
}
