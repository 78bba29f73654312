import { EVERY_LINE } from '#shared/api/query';
import type { LogFormat } from '#shared/log/format';
import type { Level } from '#shared/log/level';
import type { LevelSpread } from '#shared/log/timeline';
import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import { estimateLevels, type LevelEstimate } from '../log/sample-levels';
import type { BlockScan } from '../scan/block-scan';
import { Search } from './search';
import { countMatches } from './search-tasks';
import type { Selector } from './selector';
import { spreadOf } from './spread';

/** With this few blocks left, as in a small file or after an append, a short wait for the count saves the samples. */
const NEARLY_DONE_BLOCKS = 64;
const NEARLY_DONE_WAIT_MS = 300;

const entriesFrom = (level: Level, format: LogFormat): Selector => ({
  ...EVERY_LINE,
  entry: { all: [], any: [], none: [], level, firstLine: true, format },
});

/** The errors and warnings in each block of a log, counted in one pass while the workers have nothing else to do. */
export class LevelCounts {
  /** Of both together. */
  readonly scan: BlockScan;
  /** Its own scan never runs: the other fills in its counts. */
  readonly errors: Search;
  private readonly both: Search;

  constructor(
    private readonly text: TextFile,
    format: LogFormat,
  ) {
    const query = entriesFrom('warning', format);
    this.errors = new Search(text, entriesFrom('error', format));
    this.both = new Search(text, query, async (blocks, signal) => {
      const result = await countMatches(text, query, blocks, { signal, idle: true });
      blocks.forEach((block, i) => this.errors.scan.counts.set(block, result.errors![i]!));
      return result;
    });
    this.scan = this.both.scan;
  }

  invalidate(range: Range): void {
    this.errors.invalidate(range);
    this.both.invalidate(range);
  }

  /** Reports how they lie between some edges, and again as the scan goes on, until the signal aborts. */
  async watch(
    log: Log,
    edges: readonly number[],
    pauseMs: number,
    signal: AbortSignal,
    report: (spread: LevelSpread) => void,
  ): Promise<never> {
    const { scan } = this;
    const { counts } = scan;
    let estimate: LevelEstimate | undefined;
    // Growth makes the last blocks unknown again, but their counts stand meanwhile.
    let counted = 0;
    const look = async (): Promise<void> => {
      if (scan.inUse && counts.length - counts.knownBlocks < NEARLY_DONE_BLOCKS)
        await scan.completeBefore(counts.length, AbortSignal.timeout(NEARLY_DONE_WAIT_MS)).catch(() => undefined);
      if (scan.failure) throw scan.failure;
      const reached = counts.complete ? Infinity : counts.firstUnknown * this.text.geometry.blockBytes;
      while (counted + 1 < edges.length && edges[counted + 1]! <= reached) counted++;
      const [errors, both] = [await spreadOf(this.errors, edges, signal), await spreadOf(this.both, edges, signal)];
      const warnings = both.map((count, i) => Math.max(0, count - errors[i]!));
      if (counted < errors.length) estimate ??= await estimateLevels(log, edges, signal);
      const joined = (exact: number[], guessed: number[] = []): number[] => [
        ...exact.slice(0, counted),
        ...guessed.slice(counted),
      ];
      report({
        errors: joined(errors, estimate?.errors),
        warnings: joined(warnings, estimate?.warnings),
        counted,
        progress: scan.progress,
      });
    };
    return scan.changed.watch(look, pauseMs, signal);
  }
}
