import type { Failure } from '#shared/errors';
import type { Direction, Range } from '#shared/range';
import type { Query } from '#shared/search/query';
import type { Doubt, TextFormat } from '#shared/text/format';

/** The sizes that tests shrink, so that a few bytes cross every kind of edge. */
export interface Geometry {
  blockBytes: number;
  rowBytes: number;
  nulFoldBytes: number;
  regexLineBytes: number;
  regexMatchBytes: number;
}

/** A file as it was when a task was made. */
export interface TaskFile {
  fd: number;
  size: number;
  format: TextFormat;
  /** With this, a scan reports the bytes that do not fit the encoding. */
  doubt?: Doubt;
  geometry: Geometry;
}

/** A block that holds only NULs has this in place of its count of zero. */
export const ALL_NUL = -1;

export interface Findings {
  /** What `Misfits` found for the bytes that the task read. */
  misfits?: number[];
}

export interface Counts extends Findings {
  counts: Int32Array;
  /** The block in which the file's unfinished last line starts, if this task met it. Growth can change its count. */
  openBlock?: number;
  limited?: boolean;
}

export interface Listing extends Findings {
  /** For each selected line: its start, its end, and the line breaks between the start of its block and it. */
  lines: Float64Array;
  /** The line breaks in each block. */
  breaks: Int32Array;
  limited: boolean;
}

/** What workers can do: each kind of task, with its arguments and its result. */
export interface Tasks {
  countBreaks: { task: { blocks: number[] }; result: Counts };
  countMatches: { task: { blocks: number[]; query: Query }; result: Counts };
  listMatches: { task: { blocks: number[]; query: Query; numbered: boolean }; result: Listing };
  /** The nearest match in one line that starts at or after `from`, or going backwards, before it. */
  locateMatch: { task: { line: Range; query: Query; from: number; direction: Direction }; result: Range | undefined };
}

export type TaskKind = keyof Tasks;
export type Task<Kind extends TaskKind = TaskKind> = {
  [K in Kind]: { kind: K; file: TaskFile } & Tasks[K]['task'];
}[Kind];
export type TaskReply = { result: unknown } | { failure: Failure };

export interface RunOptions {
  signal?: AbortSignal;
  /** Someone is waiting to see the result, so it goes ahead of the scans. */
  urgent?: boolean;
}

export interface TaskRunner {
  /** How many tasks can run at once. */
  readonly size: number;
  /** Someone is about to be shown rows. For a moment the scans leave a core free for reading and painting them. */
  makeRoom(): void;
  run<Kind extends TaskKind>(task: Task<Kind>, options: RunOptions): Promise<Tasks[Kind]['result']>;
}

/** The slots of the array that a worker shares with the pool. */
export const SIGNAL = {
  /** Goes up by one before each read and by one after it: odd while reading, and still while stuck. */
  beat: 0,
  cancel: 1,
  /** While this is 1, the worker waits before its next read. */
  rest: 2,
} as const;
