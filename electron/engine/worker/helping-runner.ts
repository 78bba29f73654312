import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Counts, RunOptions, Task, TaskRunner } from '../scan/task';
import { ioError } from '../source/io-error';
import { openReader } from '../source/source-reader';
import { runTask, type KnownTask } from './run-task';

type CountTask = Extract<KnownTask, { kind: `count${string}` }>;

/** Between slices this thread hands the workers their next tasks, so a slice is how long one may have to wait. */
const SLICE_BYTES = 4 * 1024 * 1024;

/**
 * Has the calling thread count blocks beside a pool, for a command that has nothing else to do. That saves starting a
 * worker, which takes as long as scanning a gigabyte. Nothing can stop this thread, so no pattern may backtrack.
 */
export class HelpingRunner implements TaskRunner {
  readonly size: number;
  private busy = false;

  constructor(private readonly pool: TaskRunner) {
    this.size = pool.size + 1;
  }

  makeRoom(moving: boolean): void {
    this.pool.makeRoom(moving);
  }

  run<Result>(task: Task, options: RunOptions): Promise<Result> {
    if (this.busy || !task.kind.startsWith('count')) return this.pool.run(task, options);
    return this.count(task as CountTask, options.signal) as Promise<Result>;
  }

  private async count(task: CountTask, signal: AbortSignal | undefined): Promise<Counts> {
    const step = Math.ceil(SLICE_BYTES / task.file.geometry.blockBytes);
    const all: Counts = { counts: new Int32Array(task.blocks.length) };
    const reader = openReader(task.file.source);
    this.busy = true;
    try {
      for (let i = 0; i < task.blocks.length; i += step) {
        await nextTurn();
        signal?.throwIfAborted();
        const part = runTask({ ...task, blocks: task.blocks.slice(i, i + step) }, reader.read) as Counts;
        all.counts.set(part.counts, i);
        all.openBlock ??= part.openBlock;
        all.limited ||= part.limited;
        if (part.misfits?.length) (all.misfits ??= []).push(...part.misfits);
      }
      return all;
    } catch (error) {
      throw signal?.aborted ? error : ioError('read the file', error);
    } finally {
      reader.close();
      this.busy = false;
    }
  }
}
