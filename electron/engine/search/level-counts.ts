import { EVERY_LINE } from '#shared/api/query';
import type { LogFormat } from '#shared/log/format';
import type { Level } from '#shared/log/level';
import type { LevelSpread } from '#shared/log/timeline';
import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import { estimateLevels, type LevelEstimate } from '../log/sample-levels';
import type { BlockScan } from '../scan/block-scan';
import type { Tally } from '../scan/tally';
import type { WovenText } from '../weave/woven-text';
import { FileSearch } from './file-search';
import type { Search } from './search';
import { countMatches } from './search-tasks';
import type { Selector } from './selector';
import { WovenSearch } from './woven-search';

/** With this few blocks left, as in a small file or after an append, a short wait for the count saves the samples. */
const NEARLY_DONE_BLOCKS = 64;
const NEARLY_DONE_WAIT_MS = 300;

const entriesFrom = (level: Level, format: LogFormat): Selector => ({
  ...EVERY_LINE,
  entry: { all: [], any: [], none: [], level, firstLine: true, format },
});

/** Where the errors and warnings of a log lie. */
export class Levels {
  /** Of both together. */
  readonly tally: Tally;

  constructor(
    readonly errors: Search,
    readonly both: Search,
  ) {
    this.tally = both.tally;
  }

  static ofParts(text: WovenText, parts: readonly Levels[]): Levels {
    const sum = (kind: 'errors' | 'both'): Search =>
      new WovenSearch(
        text,
        EVERY_LINE,
        parts.map((part) => part[kind]),
      );
    return new Levels(sum('errors'), sum('both'));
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
    const { tally } = this;
    let estimate: LevelEstimate | undefined;
    // Growth makes the last blocks unknown again, but their counts stand meanwhile.
    let counted = 0;
    const look = async (): Promise<void> => {
      if (tally.inUse && tally.blocksLeft < NEARLY_DONE_BLOCKS)
        await tally.complete(AbortSignal.timeout(NEARLY_DONE_WAIT_MS)).catch(() => undefined);
      if (tally.failure) throw tally.failure;
      const reached = this.both.countedBefore;
      while (counted + 1 < edges.length && edges[counted + 1]! <= reached) counted++;
      const [errors, both] = [await this.errors.spread(edges, signal), await this.both.spread(edges, signal)];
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
        progress: tally.progress,
      });
    };
    return tally.changed.watch(look, pauseMs, signal);
  }
}

/** Those of one file, counted for each block in one pass while the workers have nothing else to do. */
export class LevelCounts extends Levels {
  declare readonly errors: FileSearch;
  readonly scan: BlockScan;

  constructor(text: TextFile, format: LogFormat) {
    const query = entriesFrom('warning', format);
    // Its own scan never runs: the other fills in its counts.
    const errors = new FileSearch(text, entriesFrom('error', format));
    const both = new FileSearch(text, query, async (blocks, signal) => {
      const result = await countMatches(text, query, blocks, { signal, idle: true });
      blocks.forEach((block, i) => errors.scan.counts.set(block, result.errors![i]!));
      return result;
    });
    super(errors, both);
    this.scan = both.scan;
  }
}
