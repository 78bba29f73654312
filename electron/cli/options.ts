import { InvalidArgumentError, type Command } from 'commander';
import { parsePosition } from '#shared/api/position';
import { FathomError } from '#shared/errors';
import { parseSize } from '#shared/quantities';
import { requireEncoding } from '#shared/text/encodings';
import { chosenEnding, type FormatChoice } from '#shared/text/format';

export interface FileFlags extends FormatChoice {
  cache: boolean;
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

/** Checked here so that a mistake is reported at once; it travels on as text. */
export function position(text: string): string {
  parsePosition(text);
  return text;
}

export function withFileOptions(command: Command): Command {
  return command
    .option('--encoding <NAME>', 'read the file in this encoding (default: detect)')
    .option('--line-ending <ENDING>', 'auto, lf, crlf, cr, or any text with \\t, \\0, \\x1e escapes')
    .option('--record-size <N>', 'lines are records of N bytes', size)
    .option('--header-size <N>', 'skip N bytes before the first line', parseSize)
    .option('--no-cache', 'neither read nor write the index cache');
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
