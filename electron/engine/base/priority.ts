import { setPriority } from 'node:os';

/** Linux keeps a priority for each thread, so the window can go first. Elsewhere this would slow the whole process. */
export function lowerThreadPriority(): void {
  try {
    if (process.platform === 'linux') setPriority(19);
  } catch {
    // The process already runs at a lower priority than that.
  }
}
