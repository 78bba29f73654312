import type { ChildProcess } from 'node:child_process';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Time enough to wait out another process's lock on a store, and to save. */
const STOP_PATIENCE_MS = 10_000;

/**
 * Calls `stop` at the first signal that asks the process to end; `stop` is to save and exit. The listeners stay, for
 * two reasons: Ctrl+C arrives twice under `npm` or `fathom`, which pass it on, and the library that writes the stores
 * kills the process at a signal for which it is the only listener.
 */
export function onStopSignal(stop: () => void): void {
  let stopping = false;
  const listener = (): void => {
    if (stopping) return;
    stopping = true;
    // A stalled disk would keep even `process.exit` waiting.
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), STOP_PATIENCE_MS).unref();
    stop();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
}

/** Longer than a change waits to be saved. */
const KILL_DELAY_MS = 2000;

/** Passes a signal to stop on to a child. Windows can only kill it, so there it first gets time to save. */
export function passOnSignal(child: ChildProcess, signal: NodeJS.Signals): void {
  if (process.platform === 'win32') setTimeout(() => child.kill(), KILL_DELAY_MS).unref();
  else child.kill(signal);
}
