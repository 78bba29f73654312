import { toFailure, type FathomError } from '#shared/errors';
import type { Range } from '#shared/range';
import type { DetectedFormat, Doubt } from '#shared/text/format';
import { BlockScan, type CountBlocks } from '../scan/block-scan';
import { GEOMETRY } from '../scan/geometry';
import type { Counts, Findings, RunOptions, Task, TaskFile, TaskRunner } from '../scan/task';
import type { ByteSource } from '../source/byte-source';
import { WindowReader, type ByteWindow } from '../source/byte-window';
import { sourceKey } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { countBlock, type CountBreaksTask } from './count-breaks';
import { LineIndex } from './line-index';

/** So few blocks, as in a small file or after an append, are counted without starting a worker. */
const INLINE_BLOCKS = 2;

/** One content read in one format, with its line index. A truncation or another format makes a new one. */
export class TextFile {
  readonly codec: Codec;
  readonly lines: LineIndex;
  /** Goes up when bytes that were already there change. */
  edits = 0;
  /** Why it is no longer the current text, once that is so. */
  closedFor?: FathomError;
  private knownSize: number;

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
    const scan = this.createScan((blocks, signal) => this.countBreaks(blocks, signal));
    this.lines = new LineIndex(source, this.codec, scan, geometry.blockBytes);
  }

  get size(): number {
    return this.source.size;
  }

  /** It is several texts in the order of their times, so its bytes cost more than reading them. */
  get isInterleaved(): boolean {
    return false;
  }

  forTask(): TaskFile {
    const { source, size, geometry } = this;
    const { encoding, ending, dataStart } = this.format;
    return { source: source.description, size, format: { encoding, ending, dataStart }, geometry };
  }

  /** Runs a task on the workers. No result is given out before the encoding has stood up to the bytes behind it. */
  async run<Result>(task: Task, options: RunOptions): Promise<Result> {
    for (;;) {
      const { doubt } = this.format;
      const result = await this.runMending<Result>({ ...task, file: { ...task.file, doubt } }, options);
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

  /** @param reachBytes How far beyond a block the bytes may lie that its count depends on, its last line aside. */
  createScan(countBlocks: CountBlocks, reachBytes = 0): BlockScan {
    const { blockBytes } = this.geometry;
    return new BlockScan(countBlocks, blockBytes, this.runner, this.size, Math.ceil(reachBytes / blockBytes));
  }

  /** The bytes in `range` are new or have changed. Only their blocks are scanned again. */
  invalidate(range: Range): void {
    if (range.start < this.knownSize - this.codec.charset.unit) this.edits++;
    this.knownSize = this.size;
    this.lines.scan.invalidate(range, this.size);
  }

  /** Whether any of what it held has changed since it had so many `edits`. */
  async isRewrittenSince(edits: number): Promise<boolean> {
    return this.edits !== edits || !((await this.source.isIntact?.()) ?? true);
  }

  /** Ends the index's scan. Whoever is waiting for it gets `reason`. */
  close(reason: FathomError): void {
    this.closedFor = reason;
    this.lines.scan.close(reason);
  }

  /** A task that meets a damaged copy in the cache is run again on a new one. */
  private async runMending<Result>(task: Task, options: RunOptions): Promise<Result> {
    const { source, runner } = this;
    try {
      return await runner.run<Result>(task, options);
    } catch (error) {
      source.noteFailure?.(error);
      if (toFailure(error).code !== 'bad-cache') throw error;
      await source.mend?.();
      if (sourceKey(source.description) === sourceKey(task.file.source)) throw error;
      return runner.run<Result>({ ...task, file: { ...task.file, source: source.description } }, options);
    }
  }

  /** Returns false if the bytes are to be inspected again, since another level of doubt looks for other things. */
  private async weigh(misfits: number[] | undefined, doubt: Doubt | undefined): Promise<boolean> {
    if (!misfits?.length) return true;
    if (!this.closedFor && this.format.doubt?.level === doubt?.level) await this.reconsider?.(misfits);
    if (this.closedFor) throw this.closedFor;
    return !this.format.doubt || this.format.doubt.level === doubt?.level;
  }

  private countBreaks(blocks: number[], signal: AbortSignal): Promise<Counts> {
    const { source, codec, format, geometry } = this;
    const byLf = codec.bytewise && blocks[0]! * geometry.blockBytes >= format.dataStart;
    const counts = byLf && source.countsOfLf?.(blocks, geometry.blockBytes, format.doubt?.level === 'open');
    if (counts) return Promise.resolve({ counts });
    if (blocks.length <= INLINE_BLOCKS) return this.countBreaksHere(blocks);
    const task: CountBreaksTask = { kind: 'countBreaks', file: this.forTask(), blocks };
    return this.run(task, { signal });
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
