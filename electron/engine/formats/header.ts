import type { Range } from '#shared/range';
import type { Field } from './field';
import { BARE_LEVEL } from './levels';
import type { LogReader } from './reader';

/** What stands before the message of a line of text. */
export interface Header {
  /** All of it but the stamp and the level. */
  fields: Field[];
  end: number;
}

/** What closes a stamp or a level, and parts it from what follows. */
const SEPARATORS = /(?:s?\]| *[\])>])?(?:[ \t]*(?:[|:,;]|-+(?=\s)))*[ \t]*/y;
/** A level that stands further on than this is inside the message, and does not end the header. */
const HEADER_CHARS = 160;

/** `stamp` and `mark` are where the line has its time and its level. */
export function headerIn(reader: LogReader, line: string, stamp: Range | undefined, mark: Range | undefined): Header {
  if (line.startsWith('{"')) return { fields: [], end: 0 };
  // A word that was found at no steady place is part of the message, and so is the value of a key.
  const markLeads =
    (reader.format.levels.evidence === 'steady' || BARE_LEVEL.test(line)) && !/^[IWEF]\d{4} /.test(line);
  const ranges = [stamp, markLeads ? mark : undefined]
    .filter((range) => range !== undefined)
    .filter(({ start }) => start < 2 || !/[="]/.test(line.charAt(start - 1)))
    .filter(({ start, end }) => start < HEADER_CHARS && end > 0 && (end < line.trimEnd().length || start < 2))
    .sort((a, b) => a.start - b.start);

  const fields: Field[] = [];
  let at = 0;
  for (const { start, end } of ranges) {
    const gap = line.slice(at, start).replace(/[\s[(<|:,;.-]+$/, '');
    const value = /^\[([^[\]]*)\]?$/.exec(gap)?.[1] ?? gap;
    if (value !== gap) at++;
    if (/\w{3}|\d/.test(value)) fields.push({ name: 'source', value, start: at, end: at + value.length });
    SEPARATORS.lastIndex = Math.min(line.length, end);
    SEPARATORS.test(line);
    at = SEPARATORS.lastIndex;
  }
  if (at === 0) return { fields, end: 0 };
  const preamble = reader.preambleAt(line, at);
  return { fields: [...fields, ...preamble.fields], end: preamble.end };
}
