import type { Column } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { splitCells } from '#shared/log/columns';
import { listFields } from '#shared/log/field-test';
import { clockOf, levelEvidence, type DetectedLog } from '#shared/log/format';
import { levelNamed } from '#shared/log/level';
import type { Entry } from './entry';
import { jsonField } from './json-fields';
import { firstLineEnd } from './reader';

export function valueIn(entry: Entry, { name, cell }: Column): string | undefined {
  const { text, reader } = entry;
  if (cell) {
    const line = cell.format.kind === 'fixed' ? text.slice(0, firstLineEnd(text)) : text;
    const range = splitCells(line, cell)?.[cell.index];
    return range && line.slice(range.start, range.end).trim();
  }
  // A number or a letter says little, and an HTTP status is no field of that name.
  const mark = name === 'level' ? entry.mark : undefined;
  if (mark && !levelNamed(entry.field(name) ?? '')) return mark.level;
  const early = reader.format.layout.kind === 'json' && !reader.inner ? jsonField(text, name) : undefined;
  return early ? early.value : entry.field(name);
}

/** For when no entry had a value. Only samples say which fields a log has, so this cannot be told beforehand. */
export function refuseIfUnknown({ name, cell }: Column, format: DetectedLog, file: string): void {
  const { names } = format;
  const hasRole =
    name === 'level' ? levelEvidence(format) !== 'none' : name === 'time' ? clockOf(format) : name === 'message';
  if (!cell && !hasRole && !names.includes(name))
    throw new FathomError('invalid', `No field "${name}" was seen in ${file}; ${listFields(names)}.`);
}
