import { setFlagsFromString } from 'node:v8';
import { EVERY_LINE, type Query } from '#shared/api/query';
import type { PatternInfo, Sighting } from '#shared/api/summaries';
import { FathomError } from '#shared/errors';
import { writeFieldTest } from '#shared/log/field-test';
import { shownPattern, testOfPattern } from '#shared/log/patterns';
import { formatTime, isoTime } from '#shared/log/timestamp';
import { formatCount } from '#shared/quantities';
import { writeEntries } from '#engine/export/write-entries';
import type { Viewed } from '#engine/file/viewed';
import { entriesOf } from '#engine/search/selector';
import { findPatterns } from '#engine/summary/patterns';
import { lineNumberAt, logFormatOf, startWorkers, whenLoaded, withInput } from './input';
import { LinePrinter } from './line-printer';
import type { FileFlags } from './options';
import { output, outputJson } from './output';
import { entryTestOf, explainNothing } from './selects';
import { reportingProgress, say } from './terminal';

export interface PatternsFlags extends FileFlags {
  json?: boolean;
  label?: boolean;
}

export function patterns(names: string[], flags: PatternsFlags): Promise<void> {
  if (flags.json && flags.label) throw new FathomError('invalid', '--json and --label cannot be combined.');
  // The workers leave a trickle of garbage, which V8 would let grow to several times what they keep.
  setFlagsFromString('--incremental-marking-hard-trigger=30');
  const query = { ...EVERY_LINE, entry: entryTestOf(flags) };
  const use = async (file: Viewed): Promise<void> => {
    await whenLoaded(file);
    await logFormatOf(file);
    const { patterns: found, others } = await reportingProgress('Grouping', (onProgress) =>
      file.withText(() => findPatterns(file.log, query, { onProgress })),
    );
    found.sort((a, b) => b.count - a.count);
    if (flags.label) await label(file, query, found);
    else if (flags.json) for (const [i, one] of found.entries()) await writeJson(file, one, i + 1);
    else await output(asTable(found));
    if (others > 0) say(`${formatCount(others)} entries are of further kinds, too many to list.`);
    if (found.length === 0) await explainNothing(file, flags);
  };
  return withInput(names, flags, use, { runner: startWorkers() });
}

async function writeJson(
  file: Viewed,
  { pattern, count, level, first, last }: PatternInfo,
  number: number,
): Promise<void> {
  const timeOf = ({ time }: Sighting): string | null => (time ? isoTime(time) : null);
  const firstLine = await file.withText(async () =>
    lineNumberAt(file, (await file.log.parts?.offsetOf(first.part, first.offset)) ?? first.offset),
  );
  await outputJson({
    ...{ number, count, pattern: shownPattern(pattern), level: level ?? null, firstLine },
    ...{ firstTime: timeOf(first), lastTime: timeOf(last), where: writeFieldTest(testOfPattern(pattern)) },
  });
}

/** A column that is empty throughout is left out. */
function asTable(found: PatternInfo[]): string {
  const timeOf = ({ time }: Sighting): string => (time ? formatTime({ ...time, fraction: '' }, 'T') : '-');
  const rows = found.map(({ count, level = '-', first, last }) => [String(count), level, timeOf(first), timeOf(last)]);
  const widths = rows[0]?.map((_, i) =>
    rows.every((row) => row[i] === '-') ? 0 : Math.max(...rows.map((row) => row[i]!.length)),
  );
  const lines = rows.map((row, i) => {
    const cells = row.flatMap((cell, j) =>
      widths![j] === 0 ? [] : cell[j === 0 ? 'padStart' : 'padEnd'](widths![j]!),
    );
    return `${[...cells, shownPattern(found[i]!.pattern)].join('  ')}\n`;
  });
  return lines.join('');
}

async function label(file: Viewed, query: Query, found: PatternInfo[]): Promise<void> {
  const { text, log } = file;
  const printer = new LinePrinter({});
  const options = {
    ...{ form: 'label' as const, numbered: false, patterns: found.map(({ pattern }) => pattern) },
    ...{ query: await entriesOf(log, query), range: { start: text.format.dataStart, end: text.size } },
  };
  for await (const { written } of writeEntries(text, options))
    for (const { bytes } of written) await printer.printEntries(Buffer.from(bytes.buffer));
}
