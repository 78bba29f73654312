import { fstatSync } from 'node:fs';
import { showStatus, writeMessage } from '../startup/standard-error';

/** Quick work shows no progress at all. */
const PROGRESS_MS = 400;

/** To ask `process.stdout` would make a pipe non-blocking, which slows each write, and would load code for sockets. */
export function isTerminal(fd: 1 | 2): boolean {
  try {
    const stats = fstatSync(fd);
    if (stats.isFIFO() || stats.isFile() || stats.isSocket()) return false;
  } catch {
    // The stream knows what to make of it.
  }
  // eslint-disable-next-line no-restricted-syntax -- This writes nothing.
  return (fd === 1 ? process.stdout : process.stderr).isTTY;
}

/** Writes one line on standard error. */
export const say = writeMessage;

const said = new Set<string>();

export function sayOnce(message: string): void {
  if (!said.has(message)) say(message);
  said.add(message);
}

/** Shows the progress of `work` on standard error if that is a terminal. Ctrl+C cancels, as for any command. */
export async function withProgress<T>(label: string, progress: () => number | undefined, work: Promise<T>): Promise<T> {
  let shown = false;
  const timer = setInterval(() => {
    const share = progress();
    if (share === undefined || !isTerminal(2)) return;
    shown = true;
    showStatus(`${label} ${Math.floor(share * 100)}%`);
  }, PROGRESS_MS).unref();
  try {
    return await work;
  } finally {
    clearInterval(timer);
    if (shown) showStatus('');
  }
}

/** The same for work that reports its own. */
export function reportingProgress<T>(
  label: string,
  work: (onProgress: (share: number) => void) => Promise<T>,
): Promise<T> {
  let progress = 0;
  return withProgress(
    label,
    () => progress,
    work((share) => (progress = share)),
  );
}
