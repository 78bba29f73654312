import { writeParts, type WriteEntriesTask } from '../export/write-parts';
import { nearestTime, type NearestTimeTask } from '../log/scan-for-time';
import { makeRun, type MakeRunTask } from '../reorder/make-run';
import type { ReadSync } from '../source/source-reader';
import { countShapes, type CountShapesTask } from '../summary/count-shapes';
import { countValues, type CountValuesTask } from '../summary/count-values';
import { readerFor, runLineTask, type LineTask } from './run-line-task';

/** Every kind of task that a worker can be sent. */
export type KnownTask = LineTask | NearestTimeTask | WriteEntriesTask | CountShapesTask | CountValuesTask | MakeRunTask;

export function runTask(task: KnownTask, readSource: ReadSync): unknown {
  const readSync = readerFor(task, readSource);
  if (task.kind === 'nearestTime') return nearestTime(task, readSync);
  if (task.kind === 'countShapes') return countShapes(task, readSync);
  if (task.kind === 'countValues') return countValues(task, readSync);
  if (task.kind === 'makeRun') return makeRun(task, readSync);
  return task.kind === 'writeEntries' ? writeParts(task, readSync) : runLineTask(task, readSync);
}
