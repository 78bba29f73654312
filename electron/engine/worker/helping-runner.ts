import { setImmediate as nextTurn } from 'node:timers/promises';
import { FathomError, cancelled, patternTooSlow } from '#shared/errors';
import { withTimeLimit } from '../base/time-limit';
import type { Counts, RunOptions, Task, TaskRunner } from '../scan/task';
import { SCAN_THREADS, type WorkerPool } from '../scan/worker-pool';
import { ioError } from '../source/io-error';
import { openReader, type ReadSync } from '../source/source-reader';
import { readerFor, runLineTask, type LineTask } from './run-line-task';
import type { KnownTask } from './run-task';

type CountTask = Extract<KnownTask, { kind: 'countBreaks' | 'countMatches' }>;

const isCount = (task: KnownTask): task is CountTask => task.kind === 'countBreaks' || task.kind === 'countMatches';

/** Between slices this thread hands the workers their next tasks, so a slice is how long one may have to wait. */
const SLICE_BYTES = 4 * 1024 * 1024;
/** The calling thread scans this much sooner than a worker starts. */
export const ALONE_BYTES = 32 * 1024 * 1024;
/** A task that takes longer than this here goes to the workers, which can tell whether it is stuck; and so do all after it. */
const PATIENCE_MS = 500;

/**
 * Has the calling thread scan beside a pool, for a command that has little else to do. That saves starting a worker,
 * which takes as long as scanning half a gigabyte.
 */
export class HelpingRunner implements TaskRunner {
  readonly size: number;
  /** Long against a slice, for which a worker may have to wait after each. */
  readonly batchMs = 80;
  /** The counts that this thread is at. */
  private counting = 0;
  private gaveUp = false;
  /** How much of the text has been given out. */
  private givenBytes = 0;
  /** The tasks that the pool has. */
  private handedOn = 0;

  /** @param mayBacktrack A regex may never finish. */
  constructor(
    private readonly pool: WorkerPool,
    private readonly mayBacktrack: boolean,
  ) {
    this.size = pool.size + 1;
  }

  makeRoom(moving: boolean): void {
    this.pool.makeRoom(moving);
  }

  async run<Result>(task: Task, options: RunOptions): Promise<Result> {
    if (this.takes(task as KnownTask)) {
      try {
        return (await this.runHere(task as LineTask, options.signal)) as Result;
      } catch (error) {
        if (!(error instanceof FathomError && error.code === 'too-slow')) throw error;
        this.gaveUp = true;
      }
    }
    this.handedOn++;
    return this.pool.run<Result>(task, options).finally(() => this.handedOn--);
  }

  private takes(task: KnownTask): boolean {
    const { pool } = this;
    if (this.gaveUp || !(isCount(task) || task.kind === 'writeLines')) return false;
    this.givenBytes += isCount(task)
      ? task.blocks.length * task.file.geometry.blockBytes
      : task.range.end - task.range.start;
    if (this.givenBytes > ALONE_BYTES && SCAN_THREADS > 1 && pool.started === 0) pool.warmUp();
    // Lines are wanted in order, so a worker that is still starting would hold up all the rest.
    return isCount(task) ? this.counting === 0 || pool.workers.length === 0 : this.handedOn >= 2 * pool.started;
  }

  private async runHere(task: LineTask, signal: AbortSignal | undefined): Promise<unknown> {
    const reader = openReader(task.file.source);
    const read: ReadSync = (...place) => {
      try {
        return reader.read(...place);
      } catch (error) {
        throw ioError('read the file', error);
      }
    };
    const run = async (part: LineTask): Promise<unknown> => {
      await nextTurn();
      if (signal?.aborted) throw cancelled();
      if (this.gaveUp) throw patternTooSlow();
      const work = (): unknown => runLineTask(part, readerFor(part, read));
      return this.mayBacktrack ? withTimeLimit(PATIENCE_MS, work) : work();
    };
    try {
      return await (isCount(task) ? this.count(task, run) : run(task));
    } finally {
      reader.close();
    }
  }

  private async count(task: CountTask, run: (part: LineTask) => Promise<unknown>): Promise<Counts> {
    const step = Math.ceil(SLICE_BYTES / task.file.geometry.blockBytes);
    const all: Counts = { counts: new Int32Array(task.blocks.length) };
    this.counting++;
    try {
      for (let i = 0; i < task.blocks.length; i += step) {
        const part = (await run({ ...task, blocks: task.blocks.slice(i, i + step) })) as Counts;
        all.counts.set(part.counts, i);
        all.openBlock ??= part.openBlock;
        all.limited ||= part.limited;
        if (part.misfits?.length) (all.misfits ??= []).push(...part.misfits);
      }
      return all;
    } finally {
      this.counting--;
    }
  }
}
