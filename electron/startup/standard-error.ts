import { writeSync } from 'node:fs';
import { inertForTerminal } from '#shared/text/escapes';

// The only writes to standard error; a lint rule holds that. They are filtered into a pipe too, since a message that
// is redirected is usually read on a terminal in the end.

export function writeError(text: string): void {
  // If its reader has left, there is nobody to tell.
  if (process.stderr.listenerCount('error') === 0) process.stderr.on('error', () => undefined);
  process.stderr.write(inertForTerminal(text));
}

/** Writes an error or a note as one line. A name in it may hold a line break, which must not start a second. */
export function writeMessage(message: string): void {
  writeError(`fathom: ${message.replaceAll('\n', '␊')}\n`);
}

/** Shows a passing text on a terminal, in place of the last one. An empty text clears the line. */
export function showStatus(text: string): void {
  writeSync(2, `\r${inertForTerminal(text)}\x1b[K`);
}
