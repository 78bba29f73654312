import { writeLines, type WriteLinesTask } from '../export/write-lines';
import { countBreaks, type CountBreaksTask } from '../lines/count-breaks';
import type { Task } from '../scan/task';
import { runSearchTask } from '../search/run-search-task';
import type { SearchTask } from '../search/search-tasks';
import type { ReadSync } from '../source/source-reader';
import { isWoven } from '../weave/plan';
import { WovenReader } from '../weave/woven-reader';

/** The tasks that a command's own thread helps with. They stand apart so that it need not load the code of the rest. */
export type LineTask = CountBreaksTask | WriteLinesTask | SearchTask;

/** Reads a task's text, which may be woven from its source. */
export function readerFor({ file }: Task, readSource: ReadSync): ReadSync {
  return isWoven(file) ? new WovenReader(file, readSource).read : readSource;
}

export function runLineTask(task: LineTask, readSync: ReadSync): unknown {
  if (task.kind === 'countBreaks') return countBreaks(task, readSync);
  return task.kind === 'writeLines' ? writeLines(task, readSync) : runSearchTask(task, readSync);
}
