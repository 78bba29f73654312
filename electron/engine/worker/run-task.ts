import { writeLines, type WriteLinesTask } from '../export/write-lines';
import { writeParts, type WriteEntriesTask } from '../export/write-parts';
import { countBreaks, type CountBreaksTask } from '../lines/count-breaks';
import { nearestTime, type NearestTimeTask } from '../log/scan-for-time';
import { makeRun, type MakeRunTask } from '../reorder/make-run';
import { runSearchTask } from '../search/run-search-task';
import type { SearchTask } from '../search/search-tasks';
import type { ReadSync } from '../source/source-reader';
import { countShapes, type CountShapesTask } from '../summary/count-shapes';
import { countValues, type CountValuesTask } from '../summary/count-values';
import { isWoven } from '../weave/plan';
import { WovenReader } from '../weave/woven-reader';

/** Every kind of task that a worker can be sent. */
export type KnownTask =
  | CountBreaksTask
  | NearestTimeTask
  | WriteEntriesTask
  | WriteLinesTask
  | SearchTask
  | CountShapesTask
  | CountValuesTask
  | MakeRunTask;

export function runTask(task: KnownTask, readSource: ReadSync): unknown {
  const readSync = isWoven(task.file) ? new WovenReader(task.file, readSource).read : readSource;
  if (task.kind === 'countBreaks') return countBreaks(task, readSync);
  if (task.kind === 'nearestTime') return nearestTime(task, readSync);
  if (task.kind === 'countShapes') return countShapes(task, readSync);
  if (task.kind === 'countValues') return countValues(task, readSync);
  if (task.kind === 'makeRun') return makeRun(task, readSync);
  if (task.kind === 'writeLines') return writeLines(task, readSync);
  return task.kind === 'writeEntries' ? writeParts(task, readSync) : runSearchTask(task, readSync);
}
