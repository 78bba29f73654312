import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { safeForTerminal } from '#shared/text/escapes';
import { ioError, systemCode } from '#engine/source/io-error';

/** Quick work shows no progress at all. */
const PROGRESS_MS = 400;

/** One line on standard error. A file's name can hold escapes too. */
export function say(message: string): void {
  process.stderr.write(`fathom: ${safeForTerminal(message)}\n`);
}

/** Shows the progress of `work` on standard error if that is a terminal. Ctrl+C cancels, as for any command. */
export async function withProgress<T>(label: string, progress: () => number | undefined, work: Promise<T>): Promise<T> {
  let shown = false;
  const timer = setInterval(() => {
    const share = progress();
    if (share === undefined || !process.stderr.isTTY) return;
    shown = true;
    writeSync(2, `\r${label} ${Math.floor(share * 100)}%\x1b[K`);
  }, PROGRESS_MS).unref();
  try {
    return await work;
  } finally {
    clearInterval(timer);
    if (shown) writeSync(2, '\r\x1b[K');
  }
}

let listening = false;

/** Writes to standard output, waiting for a slow reader. When the reader has gone, as `head` does, the command ends. */
export async function output(data: string | Buffer): Promise<void> {
  if (!listening) {
    listening = true;
    process.stdout.on('error', (error) => {
      const readerLeft = systemCode(error) === 'EPIPE' || systemCode(error) === 'ECONNRESET';
      if (!readerLeft) say(ioError('write the output', error).message);
      process.exit(readerLeft ? 0 : 2);
    });
  }
  if (data.length > 0 && !process.stdout.write(data)) await once(process.stdout, 'drain');
}
