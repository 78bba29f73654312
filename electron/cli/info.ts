import { startScanners, whenLoaded, withInput } from './input';
import type { FileFlags } from './options';
import { output, outputJson } from './output';
import { withProgress } from './terminal';

export interface InfoFlags extends FileFlags {
  json?: boolean;
}

export function info(names: string[], flags: InfoFlags): Promise<void> {
  return withInput(
    names,
    flags,
    async (file) => {
      await whenLoaded(file);
      const report = await file.withText(async ({ size, format, lines }) => {
        await file.useCachedIndex();
        return {
          size,
          encoding: format.encoding,
          lineEnding: format.endingName,
          lines: await withProgress('Indexing', () => lines.tally.progress, lines.lineCount()),
          endsWithLineEnding: await lines.endsWithLineEnding(),
        };
      });
      const rows = Object.entries(report).map(([key, value]) => `${key}: ${String(value)}\n`);
      await (flags.json ? outputJson(report) : output(rows.join('')));
    },
    { runner: startScanners(names) },
  );
}
