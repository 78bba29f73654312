import { setTimeout as sleep } from 'node:timers/promises';
import { cancelled } from '#shared/errors';

/** Says that something has changed, without saying what: whoever cares looks for themselves. */
export class Notifier {
  private readonly listeners = new Set<() => void>();

  notify(): void {
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  next(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        this.listeners.delete(settle);
        signal?.removeEventListener('abort', settle);
        if (signal?.aborted) reject(cancelled());
        else resolve();
      };
      this.listeners.add(settle);
      signal?.addEventListener('abort', settle);
      if (signal?.aborted) settle();
    });
  }

  /** Calls `report` now and after each change, at most once in `pauseMs`, until the signal or an error ends it. */
  async watch(
    report: () => void | Promise<void>,
    pauseMs: number | (() => number),
    signal: AbortSignal,
  ): Promise<never> {
    let dirty = true;
    const unsubscribe = this.subscribe(() => (dirty = true));
    try {
      for (;;) {
        if (!dirty) await this.next(signal);
        dirty = false;
        const pause = typeof pauseMs === 'number' ? pauseMs : pauseMs();
        await report();
        await sleep(pause, undefined, { signal });
      }
    } finally {
      unsubscribe();
    }
  }
}
