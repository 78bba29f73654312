import type { Direction, Range } from '#shared/range';
import { type TextFile } from '../lines/text-file';
import type { Counts, Findings, RunOptions, TaskFile } from '../scan/task';
import type { Selector } from './selector';

export interface Listing extends Findings {
  /** For each selected line: its start, its end, and the line breaks between the start of its block and it. */
  lines: Float64Array;
}

/** What a search asks of the workers: each kind of task, with its arguments and its result. */
interface SearchTasks {
  countMatches: { task: { blocks: number[] }; result: Counts };
  listMatches: { task: { blocks: number[] }; result: Listing };
  /** The nearest match in one line that starts at or after `from`, or going backwards, before it. */
  locateMatch: { task: { line: Range; from: number; direction: Direction }; result: Range | undefined };
  /** Some of the matches in one line, from `from` on. */
  listInLine: { task: { line: Range; from: number }; result: Range[] };
}

export type SearchTask<Kind extends keyof SearchTasks = keyof SearchTasks> = {
  [K in Kind]: { kind: K; file: TaskFile; query: Selector } & SearchTasks[K]['task'];
}[Kind];

export function searchOnWorkers<Kind extends keyof SearchTasks>(
  text: TextFile,
  task: SearchTask<Kind>,
  options: RunOptions,
): Promise<SearchTasks[Kind]['result']> {
  return text.run({ ...task, usesPattern: true }, options);
}

export function countMatches(text: TextFile, query: Selector, blocks: number[], options: RunOptions): Promise<Counts> {
  return searchOnWorkers(text, { kind: 'countMatches', file: text.forTask(), query, blocks }, options);
}
