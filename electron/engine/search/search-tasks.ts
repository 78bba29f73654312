import type { Direction, Range } from '#shared/range';
import type { Query } from '#shared/search/query';
import { type TextFile } from '../lines/text-file';
import type { Counts, Findings, RunOptions, TaskFile } from '../scan/task';

export interface Listing extends Findings {
  /** For each selected line: its start, its end, and the line breaks between the start of its block and it. */
  lines: Float64Array;
  /** The line breaks in each block. */
  breaks: Int32Array;
  limited: boolean;
}

/** What a search asks of the workers: each kind of task, with its arguments and its result. */
interface SearchTasks {
  countMatches: { task: { blocks: number[] }; result: Counts };
  listMatches: { task: { blocks: number[]; numbered: boolean }; result: Listing };
  /** The nearest match in one line that starts at or after `from`, or going backwards, before it. */
  locateMatch: { task: { line: Range; from: number; direction: Direction }; result: Range | undefined };
}

export type SearchTask<Kind extends keyof SearchTasks = keyof SearchTasks> = {
  [K in Kind]: { kind: K; file: TaskFile; query: Query } & SearchTasks[K]['task'];
}[Kind];

export function searchOnWorkers<Kind extends keyof SearchTasks>(
  text: TextFile,
  task: SearchTask<Kind>,
  options: RunOptions,
): Promise<SearchTasks[Kind]['result']> {
  return text.run({ ...task, usesPattern: true }, options);
}
