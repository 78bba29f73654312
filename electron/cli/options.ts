import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { parsePosition, parseTime } from '#shared/api/position';
import type { Selects } from '#shared/api/results';
import { FathomError } from '#shared/errors';
import { parseFieldTest } from '#shared/log/field-test';
import { levelNamed, type Level } from '#shared/log/level';
import { shapeOfStrftime } from '#shared/log/time-shapes';
import { parseOffset, parseSize } from '#shared/quantities';
import { requireEncoding } from '#shared/text/encodings';
import { chosenEnding, type FormatChoice } from '#shared/text/format';
import type { Combining } from '#engine/many/spec';

export interface FileFlags extends FormatChoice, Selects, Combining {
  clock?: string[];
  logFormat?: string;
  timeFormat?: string;
  cache: boolean;
  member?: string[];
  at?: string;
  follow?: boolean;
}

export function count(text: string): number {
  if (!/^(\d{1,15}|\d{1,3}(,\d{3}){1,4})$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text.replaceAll(',', ''));
}

function aboveZero(value: number): number {
  if (value < 1) throw new InvalidArgumentError('It must be at least 1.');
  return value;
}

export const positive = (text: string): number => aboveZero(count(text));
export const size = (text: string): number => aboveZero(parseSize(text));

/** A value that is checked here so that a mistake is reported at once, and travels on as text. */
function checkedBy(parse: (text: string) => unknown): (text: string) => string {
  return (text) => {
    parse(text);
    return text;
  };
}

export const position = checkedBy(parsePosition);

function level(text: string): Level {
  const named = levelNamed(text);
  if (!named) throw new InvalidArgumentError('It must be debug, info, warning or error.');
  return named;
}

export function withSelectOptions(command: Command): Command {
  const addTest = (text: string, tests: string[] = []): string[] => [...tests, checkedBy(parseFieldTest)(text)];
  return command
    .option('--level <LEVEL>', 'only entries at debug, info, warning or error and above', level)
    .option('--where <TEST>', 'only entries whose field passes, such as status>=500; may be repeated', addTest)
    .option('--since <TIME>', 'only entries from this time on', checkedBy(parseTime))
    .option('--until <TIME>', 'only entries up to the end of this minute, second or day', checkedBy(parseTime))
    .option('--log-format <NAME>', 'read the log in this format, or by a regex with named groups (default: detect)')
    .option(
      '--time-format <PATTERN>',
      'its times are as strftime writes them with this pattern',
      checkedBy(shapeOfStrftime),
    );
}

export function selectsOf({ level, where, since, until }: Selects): Selects {
  return { level, where, since, until };
}

export function withSourceOptions(command: Command): Command {
  const add = (name: string, names: string[] = []): string[] => [...names, name];
  return command
    .option('--member <NAME>', 'this file in a zip or tar; repeat it for an archive in another', add)
    .option('--no-cache', 'neither read nor write the cache of indexes and unpacked text');
}

/** The name and the offset in what `--clock` takes. */
export function parseClock(text: string): { name: string; offsetMs: number } {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must be a FILE and an offset, such as db.log=-3s.');
  return { name: text.slice(0, at), offsetMs: parseOffset(text.slice(at + 1)) };
}

export function withFileOptions(command: Command): Command {
  const addClock = (text: string, all: string[] = []): string[] => [...all, checkedBy(parseClock)(text)];
  command
    .option('--rotated', 'FILE and its rotated siblings as one text, oldest first')
    .option('--merge', 'the FILEs, or the logs in a folder or archive, as one text by time')
    .option('--newest', 'FILE is a folder or a quoted wildcard: take its newest match')
    .option('--clock <FILE=OFFSET>', "in a merge, add this to that file's times: -3s, +2h; may be repeated", addClock)
    .option('--encoding <NAME>', 'read the file in this encoding (default: detect)')
    .option('--line-ending <ENDING>', 'auto, lf, crlf, cr, or any text with \\t, \\0, \\x1e escapes')
    .option('--record-size <N>', 'lines are records of N bytes', size)
    .option('--header-size <N>', 'skip N bytes before the first line', parseSize);
  return withSourceOptions(command);
}

export function withPlaceOptions(command: Command): Command {
  return command
    .option('--at <POS>', 'start at this position', position)
    .option('-f, --follow', 'follow the file as it grows');
}

/** The format that the flags ask for. It throws if they cannot be met. */
export function choiceOf({ encoding, lineEnding, recordSize, headerSize }: FileFlags): FormatChoice {
  const choice = { encoding, lineEnding, recordSize, headerSize };
  if (encoding !== undefined && encoding !== 'auto') requireEncoding(encoding);
  chosenEnding(choice);
  return choice;
}

/** Commander has no option that takes exactly two values, either of which may start with a dash. */
export function takeReplacements(args: string[]): { rest: string[]; replacements: [string, string][] } {
  const rest = [...args];
  const replacements: [string, string][] = [];
  for (let i = 1; rest[0] === 'export' && i < rest.length && rest[i] !== '--'; i++) {
    if (!/^--replace(=|$)/.test(rest[i]!)) continue;
    const [flag, old, replacement] = rest.splice(i--, 3);
    if (flag !== '--replace' || old === undefined || replacement === undefined) {
      throw new FathomError('invalid', '--replace takes two texts: OLD and NEW.');
    }
    replacements.push([old, replacement]);
  }
  return { rest, replacements };
}

/** It throws if the flags that combine files do not go with these. */
export function checkCombining(names: string[], { merge, rotated, newest, clock = [] }: FileFlags): void {
  if ((rotated || newest) && !merge && names.includes('-'))
    throw new FathomError('invalid', `Standard input has no ${rotated ? 'rotated parts' : 'folder'}.`);
  if (merge && names.filter((name) => name === '-').length > 1)
    throw new FathomError('invalid', 'Standard input can be read only once.');
  if (clock.length > 0 && !merge) throw new FathomError('invalid', '--clock needs --merge.');
  const stray = clock.map(parseClock).find(({ name }) => !names.some((other) => resolve(other) === resolve(name)));
  if (stray) throw new FathomError('invalid', `--clock names ${stray.name}, which is not one of the FILEs.`);
}

/** The offset that `--clock` gives each FILE. */
export function offsetsOf(names: string[], { clock = [] }: FileFlags): number[] {
  return names.map(
    (name) => clock.map(parseClock).findLast((one) => resolve(one.name) === resolve(name))?.offsetMs ?? 0,
  );
}
