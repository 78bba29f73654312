import { cancelled, type FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Range } from '#shared/range';
import type { Query } from '#shared/search/query';
import type { DetectedFormat, Doubt } from '#shared/text/format';
import { LineIndex } from './lines/line-index';
import { BlockScan, type CountBlocks } from './scan/block-scan';
import { countBlock } from './scan/count-block';
import type { Counts, Findings, Geometry, RunOptions, Task, TaskFile, TaskKind, TaskRunner, Tasks } from './scan/task';
import { Search } from './search/search';
import type { ByteSource } from './source/byte-source';
import { WindowReader, type ByteWindow } from './source/byte-window';
import { Codec } from './text/codec';
import { Misfits } from './text/misfits';

export const GEOMETRY: Geometry = {
  /** Small enough to stay in a core's cache between the read and the scan, and to count lines in on each jump. */
  blockBytes: 256 * 1024,
  rowBytes: limits.rowBytes,
  nulFoldBytes: limits.nulFoldBytes,
  regexLineBytes: limits.regexLineBytes,
  regexMatchBytes: limits.regexMatchBytes,
};

/** For counts that are only added up: never jumped into, listed or cached. Larger blocks cost less for each byte. */
export const COUNT_GEOMETRY: Geometry = { ...GEOMETRY, blockBytes: 2 * 1024 * 1024 };

/** So few blocks, as in a small file or after an append, are counted without starting a worker. */
const INLINE_BLOCKS = 2;
/** Searches that nobody is using are kept for a while, so that going back to one costs nothing. */
const KEPT_SEARCHES = 6;

/** One content read in one format, with its line index and searches. A truncation or another format makes a new one. */
export class TextFile {
  readonly codec: Codec;
  readonly lines: LineIndex;
  /** Goes up when bytes that were already there change. */
  edits = 0;
  /** Why it is no longer the current text, once that is so. */
  closedFor?: FathomError;
  private knownSize: number;
  private readonly searches = new Map<string, Search>();

  constructor(
    readonly source: ByteSource,
    readonly format: DetectedFormat,
    readonly runner: TaskRunner,
    readonly geometry = GEOMETRY,
    /** Has the encoding looked at again, with the bytes at these offsets. It closes this text if that changes. */
    private readonly reconsider?: (misfits: number[]) => Promise<void>,
  ) {
    this.knownSize = source.size;
    this.codec = new Codec(format);
    const scan = this.createScan((blocks, signal) =>
      blocks.length <= INLINE_BLOCKS
        ? this.countBreaksHere(blocks)
        : this.run({ kind: 'countBreaks', file: this.forTask(), blocks }, { signal }),
    );
    this.lines = new LineIndex(source, this.codec, scan, geometry.blockBytes);
  }

  get size(): number {
    return this.source.size;
  }

  forTask(): TaskFile {
    const { source, size, geometry } = this;
    const { encoding, ending, dataStart } = this.format;
    return { fd: source.fd, size, format: { encoding, ending, dataStart }, geometry };
  }

  /** Runs a task on the workers. No result is given out before the encoding has stood up to the bytes behind it. */
  async run<Kind extends TaskKind>(task: Task<Kind>, options: RunOptions): Promise<Tasks[Kind]['result']> {
    for (;;) {
      const { doubt } = this.format;
      const result = await this.runner
        .run<Kind>({ ...task, file: { ...task.file, doubt } }, options)
        .catch((error: unknown) => {
          this.source.noteFailure?.(error);
          throw error;
        });
      if (await this.weigh((result as Findings | undefined)?.misfits, doubt)) return result;
    }
  }

  /** For whoever decodes a window on this thread. It throws if the bytes there show the encoding to be another. */
  async checkEncoding(window: ByteWindow): Promise<void> {
    for (;;) {
      const { doubt } = this.format;
      const misfits = new Misfits(this.format, doubt);
      misfits.inspect(window);
      if (await this.weigh(misfits.offsets, doubt)) return;
    }
  }

  createScan(countBlocks: CountBlocks): BlockScan {
    return new BlockScan(countBlocks, this.geometry.blockBytes, this.runner.size, this.size);
  }

  search(query: Query): Search {
    const key = JSON.stringify([query.all, query.any, query.none, query.level, query.rawEscapes, query.floor]);
    const kept = this.searches.get(key);
    const search = kept && !kept.scan.failure ? kept : new Search(this, query);
    this.searches.delete(key);
    for (const [oldKey, old] of this.searches) {
      if (this.searches.size >= KEPT_SEARCHES && !old.scan.inUse) this.searches.delete(oldKey);
    }
    this.searches.set(key, search);
    return search;
  }

  /** The bytes in `range` are new or have changed. Only their blocks are scanned again. */
  invalidate(range: Range): void {
    if (range.start < this.knownSize - this.codec.charset.unit) this.edits++;
    this.knownSize = this.size;
    this.lines.scan.invalidate(range, this.size);
    for (const search of this.searches.values()) search.invalidate(range);
  }

  /** Ends the scans. Whoever is waiting for one gets `reason`. */
  close(reason = cancelled()): void {
    this.closedFor = reason;
    this.lines.scan.close(reason);
    for (const search of this.searches.values()) search.scan.close(reason);
  }

  /** Returns false if the bytes are to be inspected again, since another level of doubt looks for other things. */
  private async weigh(misfits: number[] | undefined, doubt: Doubt | undefined): Promise<boolean> {
    if (!misfits?.length) return true;
    if (!this.closedFor && this.format.doubt?.level === doubt?.level) await this.reconsider?.(misfits);
    if (this.closedFor) throw this.closedFor;
    return !this.format.doubt || this.format.doubt.level === doubt?.level;
  }

  private async countBreaksHere(blocks: number[]): Promise<Counts> {
    const { blockBytes } = this.geometry;
    const { breaks } = this.codec;
    const reader = new WindowReader(this.source, 0);
    const window = await reader.cover(blocks[0]! * blockBytes - breaks.margin, (blocks.at(-1)! + 1) * blockBytes);
    if (this.format.doubt?.level === 'open') await this.checkEncoding(window);
    const count = (block: number): number =>
      countBlock(breaks, window, block * blockBytes, Math.min(reader.size, (block + 1) * blockBytes));
    return { counts: Int32Array.from(blocks, count) };
  }
}
