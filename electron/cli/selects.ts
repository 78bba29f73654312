import type { Selects } from '#shared/api/results';
import { FathomError } from '#shared/errors';
import { listFields, parseFieldTest, spanOfTest, unknownFields } from '#shared/log/field-test';
import { clockOf, levelEvidence } from '#shared/log/format';
import { EVERY_ENTRY, type EntryTest, type Query, type TimeSpan } from '#shared/api/query';
import type { Viewed } from '#engine/file/viewed';
import { selectorOf, type Selector } from '#engine/search/selector';
import { logFormatOf, whenLoaded } from './input';
import type { FileFlags } from './options';
import { say } from './terminal';

const BANNER_BYTES = 64 * 1024;

/** Nothing if no flag selects entries. */
export function entryTestOf({ level, where, since, until }: Selects): EntryTest | undefined {
  const tests = where?.map(parseFieldTest) ?? [];
  const ends = tests.reduce<TimeSpan>((known, test) => ({ ...known, ...spanOfTest(test) }), { since, until });
  const span = (ends.since ?? ends.until) === undefined ? undefined : ends;
  return (level ?? where ?? span) && { ...EVERY_ENTRY, all: tests.filter((test) => !spanOfTest(test)), level, span };
}

/** Which day a time means depends on the whole log, so a spool is read to its end first, unless it is followed. */
export async function readyToSelect(file: Viewed, flags: FileFlags): Promise<void> {
  if (entryTestOf(flags)?.span && !flags.follow) await whenLoaded(file);
}

/** A followed log that has written no stamp as yet has nothing in a span, and may well start with a banner. */
export async function awaitsTimes(file: Viewed, test: EntryTest | undefined): Promise<boolean> {
  if (!test?.span || file.text.size > BANNER_BYTES) return false;
  return clockOf(await logFormatOf(file)) === undefined;
}

export async function selectorFor(file: Viewed, query: Query, keepsEntries = false): Promise<Selector> {
  if (query.entry) await logFormatOf(file);
  return selectorOf(file.log, query, keepsEntries);
}

/** For when nothing was selected: the log may not have what the flags ask about, which is not the same as "none". */
export async function explainNothing(file: Viewed, flags: Selects): Promise<void> {
  const test = entryTestOf(flags);
  if (!test || file.text.size === 0) return;
  const format = await logFormatOf(file);
  const { name } = file;
  const asksLevel = test.level ?? test.all.some((term) => 'field' in term && term.field === 'level');
  if (asksLevel && levelEvidence(format) === 'none') {
    throw new FathomError('unsupported', `No levels recognised in ${name}; --log-format can say where they are.`);
  }
  const [unknown] = unknownFields(test, format.names);
  if (unknown !== undefined) say(`No field "${unknown}" was seen in ${name}; ${listFields(format.names)}.`);
}
