import { termsOf, type Query } from '#shared/api/query';
import { byTime, suitsByTime } from '#engine/export/by-time';
import type { Viewed } from '#engine/file/viewed';
import { WovenText } from '#engine/weave/woven-text';
import { LinePrinter, outputLines } from './line-printer';
import { selectorFor } from './selects';

/** Whether all that is selected in a merge can be written without a place in it. */
export function goesByTime({ text }: Viewed, query: Query, { options, linesLeft }: LinePrinter): boolean {
  const needsPlaces = options.numbers || options.offsets || options.separators || options.onlyMatches;
  const selects = query.entry !== undefined || termsOf(query).length > 0;
  return text instanceof WovenText && suitsByTime(text) && selects && !needsPlaces && linesLeft === Infinity;
}

export async function printByTime(file: Viewed, query: Query, printer: LinePrinter): Promise<void> {
  const { options, style } = printer;
  // If a file turns out to be in another encoding, it starts again, and passes over what it has written.
  const given: number[] = [];
  await file.withText(async (text) => {
    const { parts } = text as WovenText;
    const printers = parts.map(({ path }) => new LinePrinter({ ...options, name: options.name && path }));
    const labels =
      options.name === undefined ? undefined : printers.map((own) => Buffer.from(own.labels.labelOf({ start: 0 })));
    for await (const lines of byTime(text as WovenText, await selectorFor(file, query), { style, labels, given })) {
      printer.hasPrinted = true;
      if (Buffer.isBuffer(lines)) await outputLines(lines);
      else await printers[lines.part]!.printExcerpt(parts[lines.part]!.log.text, lines.line, () => Promise.resolve());
    }
  });
}
