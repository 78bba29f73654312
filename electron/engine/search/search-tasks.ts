import type { Direction, Range } from '#shared/range';
import { type TextFile } from '../lines/text-file';
import type { Counts, Findings, RunOptions, TaskFile } from '../scan/task';
import type { Selector } from './selector';

/** A listing as a worker gathers it. */
export interface LineList {
  lines: number[];
  continuing: number[];
}

export interface Listing extends Findings {
  /** For each selected line: its start, its end, and the line breaks between the start of its block and it. */
  lines: Float64Array;
  /** The starts of those that are not the first of their entry, if the query is about entries. */
  continuing: number[];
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
