import { parsePosition } from '#shared/api/position';
import { FathomError } from '#shared/errors';
import { EVERY_ENTRY, EVERY_LINE, type EntryTest } from '#shared/api/query';
import { Excerpts } from '#engine/export/excerpts';
import { writeEntries } from '#engine/export/write-entries';
import { confirmRead, followLines, recover, type Growth } from '#engine/file/follow';
import type { Viewed } from '#engine/file/viewed';
import { readThrough } from '#engine/lines/pieces';
import type { Selector } from '#engine/search/selector';
import { lineAt, lineNumberAt, createPool, startWorkers, withInput } from './input';
import { LinePrinter } from './line-printer';
import type { FileFlags } from './options';
import { goesByTime, printByTime } from './print-by-time';
import { awaitsTimes, entryTestOf, explainNothing, readyToSelect, selectorFor } from './selects';
import { withProgress } from './terminal';

export interface PrintFlags extends FileFlags {
  lines?: number;
  lineNumber?: boolean;
  withFilename?: boolean;
  json?: boolean;
  pretty?: boolean;
}

/** Less than this is taken apart sooner than a worker starts. */
const MUCH = { bytes: 8 * 1024 * 1024, lines: 100_000 };

export function print(names: string | string[], flags: PrintFlags): Promise<void> {
  const { follow = false, json, pretty } = flags;
  if (json && pretty) throw new FathomError('invalid', '--json and --pretty cannot be combined.');
  const test = entryTestOf(flags) ?? (json || pretty ? EVERY_ENTRY : undefined);
  const use = async (file: Viewed): Promise<void> => {
    const name = flags.withFilename ? file.name : undefined;
    const printer = new LinePrinter({ name, numbers: flags.lineNumber, maxLines: flags.lines });
    await readyToSelect(file, flags);
    let start = await lineAt(file, flags.at, follow);
    if (json && start > 0 && start < file.text.size) ({ start } = await file.log.entryAt(start));
    if (printer.linesLeft === 0) return;
    const query = { ...EVERY_LINE, entry: test };
    const isWhole = !follow && start === 0 && !json && !pretty && goesByTime(file, query, printer);
    if (isWhole) await printByTime(file, query, printer);
    for await (const growth of isWhole ? [] : followLines(file, start, { follow, wholeEntries: test !== undefined })) {
      if (follow && (await awaitsTimes(file, test))) continue;
      try {
        await (test ? printEntries(file, growth, test, printer, flags) : printLines(file, growth, printer, flags));
        if (printer.linesLeft <= 0) return;
      } catch (error) {
        await recover(file, growth, error, { follow });
      }
      if (file.generation !== growth.generation) await printer.endLine();
    }
    if (!printer.hasPrinted) await explainNothing(file, flags);
  };
  const position = flags.at === undefined ? undefined : parsePosition(flags.at);
  const isOfEnd = position?.kind === 'fromEnd' && !flags.lineNumber && !json && !test?.span;
  const runner = test ? startWorkers() : createPool();
  return withInput([names].flat(), flags, use, { runner, lastLines: isOfEnd ? position.lines : undefined });
}

/** Moves the end of the growth on as far as it has written. */
async function printLines(
  file: Viewed,
  growth: Growth,
  printer: LinePrinter,
  { follow = false, lineNumber }: PrintFlags,
): Promise<void> {
  const { text, start, end } = growth;
  const isWork = !printer.mayBeVerbatim(text) || text.isInterleaved;
  if (end - start >= MUCH.bytes && printer.linesLeft >= MUCH.lines && !printer.midLine && isWork)
    return printSelected(file, growth, EVERY_LINE, printer, { follow, lineNumber });
  growth.end = start;
  const line = lineNumber ? await lineNumberAt(file, start) : undefined;
  for await (const chunk of readThrough(text, { start, end, line })) {
    await text.checkEncoding(chunk.window);
    await confirmRead(file, growth, follow);
    await printer.print(text, [chunk]);
    growth.end = chunk.end;
    if (printer.linesLeft <= 0) return;
  }
}

/** The same through the workers. */
async function printSelected(
  file: Viewed,
  growth: Growth,
  query: Selector,
  printer: LinePrinter,
  { follow = false, lineNumber }: Pick<PrintFlags, 'follow' | 'lineNumber'>,
  onProgress?: (offset: number) => void,
): Promise<void> {
  const { text, start, end } = growth;
  const { style, labels, linesLeft } = printer;
  const excerpts = new Excerpts({
    style,
    recorded: labels.needed,
    numberAt: lineNumber ? (offset) => lineNumberAt(file, offset) : undefined,
    maxCount: linesLeft < Infinity ? linesLeft : undefined,
    onProgress,
  });
  labels.lastEnd = start;
  try {
    for await (const excerpt of excerpts.of(text, query, { start, end }))
      await printer.printExcerpt(text, excerpt, () => confirmRead(file, growth, follow));
  } finally {
    growth.end = Math.max(labels.lastEnd, excerpts.reached);
    printer.linesLeft = linesLeft - excerpts.found;
  }
}

/** Likewise, for the entries that pass a test. */
async function printEntries(
  file: Viewed,
  growth: Growth,
  entry: EntryTest,
  printer: LinePrinter,
  flags: PrintFlags,
): Promise<void> {
  const { start, end } = growth;
  growth.end = start;
  const query = await selectorFor(file, { ...EVERY_LINE, entry }, true);
  growth.end = end;
  let reached = start;
  const write = flags.json || flags.pretty ? printFormed : printSelected;
  await withProgress(
    'Searching',
    () => (printer.hasPrinted && printer.style.terminal ? undefined : (reached - start) / (end - start)),
    write(file, growth, query, printer, flags, (offset) => (reached = offset)),
  );
}

/** Likewise, as JSON or in the readable form. */
async function printFormed(
  file: Viewed,
  growth: Growth,
  query: Selector,
  printer: LinePrinter,
  { follow = false, lineNumber = false, json, withFilename }: PrintFlags,
  onProgress: (offset: number) => void,
): Promise<void> {
  const { text, start, end } = growth;
  growth.end = start;
  const options = {
    form: json ? 'json' : 'pretty',
    numbered: lineNumber,
    labelled: withFilename ? file.name : undefined,
    terminal: printer.style.terminal,
    query,
    range: { start, end },
  } as const;
  if (start >= text.lines.exactBefore && (lineNumber || json)) await lineNumberAt(file, start);
  for await (const batch of writeEntries(text, options)) {
    await confirmRead(file, growth, follow);
    for (const { bytes, longLine } of batch.written) {
      await printer.printEntries(Buffer.from(bytes.buffer));
      if (longLine !== undefined) await printer.printRestOfLine(text, longLine);
    }
    growth.end = batch.writtenTo ?? growth.end;
    onProgress(batch.end);
    if (printer.linesLeft <= 0) return;
  }
  growth.end = end;
}
