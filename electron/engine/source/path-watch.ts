import { watch, type FSWatcher } from 'node:fs';
import { basename, dirname } from 'node:path';

/** Network shares and containers lose events, so the file is also looked at this often. */
const POLL_MS = 250;
/** The pause between looks while events keep coming: a busy writer costs a bounded number of looks. */
const PAUSE_MS = 15;

/** Calls `look` whenever a path may have changed, one call at a time. */
export class PathWatch {
  private watchers: FSWatcher[] = [];
  private timer?: NodeJS.Timeout;
  private busy = false;
  private pending = false;
  private closed = false;

  /** @param useEvents False leaves polling alone, as on a share that sends no events. */
  constructor(
    private readonly path: string,
    private readonly look: () => Promise<void>,
    private readonly useEvents = true,
  ) {
    this.rearm();
    this.wake();
  }

  /** A watcher stays with the file that the path named when it began, so call this when the path names another. */
  rearm(): void {
    this.closeWatchers();
    if (!this.useEvents || this.closed) return;
    const name = basename(this.path);
    this.add(this.path, () => this.wake());
    this.add(dirname(this.path), (changed) => changed === name && this.wake());
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    this.closeWatchers();
  }

  private add(path: string, listener: (name: string | null) => unknown): void {
    try {
      this.watchers.push(watch(path, (_event, name) => listener(name)).on('error', () => undefined));
    } catch {
      // The path is missing or the system is out of watchers. Polling covers both.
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
    else this.timer = setTimeout(() => this.wake(), POLL_MS);
  }
}
