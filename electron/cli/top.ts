import { EVERY_LINE } from '#shared/api/query';
import { describeNumbers, type TopValues } from '#shared/api/summaries';
import { formatCount } from '#shared/quantities';
import type { Viewed } from '#engine/file/viewed';
import { findTopValues } from '#engine/summary/top-values';
import { logFormatOf, startWorkers, whenLoaded, withInput } from './input';
import type { FileFlags } from './options';
import { output, outputJson } from './output';
import { entryTestOf, explainNothing } from './selects';
import { reportingProgress, say } from './terminal';

export interface TopFlags extends FileFlags {
  json?: boolean;
  limit: number;
}

export function top(field: string, names: string[], flags: TopFlags): Promise<void> {
  const query = { ...EVERY_LINE, entry: entryTestOf(flags) };
  const use = async (file: Viewed): Promise<void> => {
    await whenLoaded(file);
    await logFormatOf(file);
    const options = { limit: flags.limit, name: file.name };
    const found = await reportingProgress('Counting', (onProgress) =>
      file.withText(() => findTopValues(file.log, query, { name: field }, { ...options, onProgress })),
    );
    await (flags.json ? writeJson(field, found) : writeLines(found));
    if (found.entries === 0) await explainNothing(file, flags);
    if (found.entries === 0 && file.text.size > 0) say(`No entry that was selected has a value for "${field}".`);
  };
  return withInput(names, flags, use, { runner: startWorkers() });
}

function writeJson(field: string, { values, entries, distinct, slack, numbers }: TopValues): Promise<void> {
  const head = { field, entries, distinct: distinct ?? null, approximate: distinct === undefined, slack };
  return outputJson({ ...head, ...numbers, values });
}

/** All but the values goes to standard error, so that a pipe gets only those. */
async function writeLines({ values, distinct, slack, numbers }: TopValues): Promise<void> {
  const inOneLine = (value: string): string => value.replace(/[\t\n\r]/g, (sign) => JSON.stringify(sign).slice(1, -1));
  await output(values.map(({ value, count }) => `${count}\t${inOneLine(value)}\n`).join(''));
  if (numbers)
    say(
      describeNumbers(numbers)
        .map((figure) => figure.join(' '))
        .join(', '),
    );
  if (distinct === undefined)
    say(
      `There are too many different values to keep, so the figures are approximate: a count may be up to ${formatCount(slack)} short.`,
    );
}
