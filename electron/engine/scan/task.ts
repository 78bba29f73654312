import type { Failure } from '#shared/errors';
import type { Doubt, TextFormat } from '#shared/text/format';
import type { SourceDescription } from '../source/source-reader';
import type { Geometry } from './geometry';

/** A file as it was when a task was made. */
export interface TaskFile {
  source: SourceDescription;
  size: number;
  format: TextFormat;
  /** With this, a scan reports the bytes that do not fit the encoding. */
  doubt?: Doubt;
  geometry: Geometry;
}

/** A block that holds only NULs has this in place of its count of zero. */
export const ALL_NUL = -1;

export interface Findings {
  /** Memory of the result that its worker hands over, to save a copy. */
  moved?: ArrayBuffer[];
  /** What `Misfits` found for the bytes that the task read. */
  misfits?: number[];
}

export interface Counts extends Findings {
  counts: Int32Array;
  /** The block in which the file's unfinished last line starts, if this task met it. Growth can change its count. */
  openBlock?: number;
  limited?: boolean;
  /** Where the first lines of entries at a level were counted: how many of each count are errors. */
  errors?: Int32Array;
}

/** Work for a worker. The floor that needs a kind of task defines it, and `worker/run-task.ts` lists them all. */
export interface Task {
  kind: string;
  file: TaskFile;
  /** It runs a user's pattern, which may never finish. A worker that goes too long without a read is then ended. */
  usesPattern?: boolean;
}

export type TaskReply = { result: unknown } | { failure: Failure };

export interface RunOptions {
  signal?: AbortSignal;
  /** Someone is waiting to see the result, so it goes ahead of the scans. */
  urgent?: boolean;
  /** Nobody has asked for it, so it runs only while no other work does, and leaves a core free. */
  idle?: boolean;
}

export interface TaskRunner {
  /** How many tasks can run at once. */
  readonly size: number;
  /** How long a batch of a scan may take, where no jump can be waiting behind it. */
  readonly batchMs?: number;
  /** The user has moved through a text a moment ago. */
  readonly isMoving?: boolean;
  /**
   * Someone is about to be shown rows. For a moment the scans leave a core free for reading and painting them.
   * @param moving They are moving through the text, so they get two cores, and idle work waits until they have stopped.
   */
  makeRoom(moving: boolean): void;
  run<Result>(task: Task, options: RunOptions): Promise<Result>;
}

/** The slots of the array that a worker shares with the pool. */
export const SIGNAL = {
  /** Goes up by one before each read and by one after it: odd while reading, and still while stuck. */
  beat: 0,
  cancel: 1,
  /** While this is 1, the worker waits before its next read. */
  rest: 2,
  /** 1 once the worker has loaded its code. */
  started: 3,
} as const;
