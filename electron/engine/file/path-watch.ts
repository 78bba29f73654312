import { watch, type FSWatcher } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { now } from '../base/clock';

/** Network shares and containers lose events, so the file is also looked at this often. */
const POLL_MS = 250;
/** The pause between looks while events keep coming: a busy writer costs a bounded number of looks. */
const PAUSE_MS = 15;

export interface Watching {
  /** False leaves polling alone, as on a share that sends no events. */
  useEvents?: boolean;
  pollMs?: number;
}

/** Calls `look` whenever a path may have changed, one call at a time. */
export class PathWatch {
  private watchers: FSWatcher[] = [];
  private timer?: NodeJS.Timeout;
  private alarm?: NodeJS.Timeout;
  private armings = 0;
  private busy = false;
  private pending = false;
  private closed = false;

  constructor(
    private readonly path: string,
    private readonly look: () => Promise<void>,
    private readonly watching: Watching = {},
  ) {
    void this.rearm();
  }

  /** A watcher stays with the file that the path named when it began, so call this when the path names another. */
  async rearm(): Promise<void> {
    const arming = ++this.armings;
    // On Windows, libuv aborts the process when a watched path has a short name such as USERNA~1 in it.
    const [file, folder] = await Promise.all(
      [this.path, dirname(this.path)].map((path) => realpath(path).catch(() => undefined)),
    );
    if (arming !== this.armings || this.closed) return;
    this.closeWatchers();
    const names = [this.path, file ?? this.path].map((path) => basename(path));
    this.add(file, () => this.wake());
    this.add(folder, (changed) => names.includes(changed ?? '') && this.wake());
    // For what happened while nothing was watching.
    this.wake();
  }

  /** Has a look made at that `now()`, whether or not anything happens. It replaces the time that was set before. */
  lookAt(time: number): void {
    clearTimeout(this.alarm);
    if (time < Infinity && !this.closed) this.alarm = setTimeout(() => this.wake(), Math.max(1, time - now()));
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    clearTimeout(this.alarm);
    this.closeWatchers();
  }

  private add(path: string | undefined, listener: (name: string | null) => unknown): void {
    if (path === undefined || this.watching.useEvents === false) return;
    try {
      this.watchers.push(watch(path, (_event, name) => listener(name)).on('error', () => undefined));
    } catch {
      // The path has just gone or the system is out of watchers. Polling covers both.
    }
  }

  private closeWatchers(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }

  private wake(): void {
    this.pending = true;
    if (this.busy || this.closed) return;
    this.busy = true;
    this.pending = false;
    clearTimeout(this.timer);
    void this.look().finally(() => {
      if (!this.closed) this.timer = setTimeout(() => this.rest(), PAUSE_MS);
    });
  }

  private rest(): void {
    this.busy = false;
    if (this.pending) this.wake();
    else this.timer = setTimeout(() => this.wake(), this.watching.pollMs ?? POLL_MS);
  }
}
