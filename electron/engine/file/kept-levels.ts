import type { LogFormat } from '#shared/log/format';
import { version } from '../../../package.json';
import type { CachedIndex } from '../lines/cached-index';
import type { TextFile } from '../lines/text-file';
import { LevelCounts } from '../search/level-counts';

/** What samples add to a format as the file grows or is touched, and no level depends on. */
const INCIDENTAL = new Set(['names', 'days', 'firstDay']);

/** Another version of Fathom may read the same format in another way. */
export function levelsKey(format: LogFormat): string {
  return JSON.stringify([version, format], (name, value: unknown) => (INCIDENTAL.has(name) ? undefined : value));
}

/** The counts of a text's errors and warnings under one format, and their place in the cache beside its index. */
export class KeptLevels {
  readonly key: string;
  readonly counts: LevelCounts;
  readonly cached?: CachedIndex;

  constructor(text: TextFile, format: LogFormat, index: CachedIndex | undefined) {
    const { scan, errors } = (this.counts = new LevelCounts(text, format));
    const unsettled = 1 + Math.ceil(text.geometry.entryBytes / text.geometry.blockBytes);
    this.key = levelsKey(format);
    this.cached = index?.beside(scan, [
      { key: `warnings and errors ${this.key}`, counts: scan.counts, unsettled },
      { key: `errors ${this.key}`, counts: errors.scan.counts, unsettled },
    ]);
  }
}
