import { statSync } from 'node:fs';
import { createPool, whenLoaded, withInput } from './input';
import type { FileFlags } from './options';
import { output, withProgress } from './terminal';

export interface InfoFlags extends FileFlags {
  json?: boolean;
}

export function info(name: string, flags: InfoFlags): Promise<void> {
  const pool = createPool();
  if (!flags.cache && isLarge(name)) pool.warmUp();
  return withInput(
    name,
    flags,
    async (file) => {
      await whenLoaded(file);
      await file.useCachedIndex();
      const { size, format, lines } = file.text;
      const report = {
        size,
        encoding: format.encoding,
        lineEnding: format.endingName,
        lines: await withProgress('Indexing', () => lines.scan.progress, lines.lineCount()),
        endsWithLineEnding: await lines.endsWithLineEnding(),
      };
      const rows = Object.entries(report).map(([key, value]) => `${key}: ${String(value)}\n`);
      await output(flags.json ? `${JSON.stringify(report)}\n` : rows.join(''));
    },
    pool,
  );
}

/** Whether workers will be needed. If it cannot be told, opening the file says why. */
function isLarge(path: string): boolean {
  try {
    return statSync(path).size > 2 ** 20;
  } catch {
    return false;
  }
}
