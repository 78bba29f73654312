import { countBreaks, type CountBreaksTask } from '../lines/count-breaks';
import { runSearchTask } from '../search/run-search-task';
import type { SearchTask } from '../search/search-tasks';
import type { ReadSync } from '../source/source-reader';

/** Every kind of task that a worker can be sent. */
export type KnownTask = CountBreaksTask | SearchTask;

export function runTask(task: KnownTask, readSync: ReadSync): unknown {
  return task.kind === 'countBreaks' ? countBreaks(task, readSync) : runSearchTask(task, readSync);
}
