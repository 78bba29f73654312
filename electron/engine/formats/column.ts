import type { Column } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { splitCells } from '#shared/log/columns';
import { isKnownField, listFields } from '#shared/log/field-test';
import type { DetectedLog } from '#shared/log/format';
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
  const early = reader.format.layout.kind === 'json' && !reader.inner ? jsonField(text, name) : undefined;
  return early ? early.value : entry.field(name);
}

/** For when no entry had a value. Only samples say which fields a log has, so this cannot be told beforehand. */
export function refuseIfUnknown({ name, cell }: Column, { names }: DetectedLog, file: string): void {
  if (!cell && !isKnownField(name, names))
    throw new FathomError('invalid', `No field "${name}" was seen in ${file}; ${listFields(names)}.`);
}
