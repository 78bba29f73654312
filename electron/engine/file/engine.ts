import type { Folders } from '../base/folders';
import type { Unpacker } from '../pack/first-pass';
import type { Geometry } from '../scan/geometry';
import type { TaskRunner } from '../scan/task';

/** What all the open files of a process share. */
export interface Engine {
  runner: TaskRunner;
  unpacker: Unpacker;
  folders: Folders;
  geometry?: Geometry;
}
