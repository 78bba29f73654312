import { write } from 'node:fs';
import { ioError, systemCode } from '#engine/source/io-error';
import { isTerminal, say } from './terminal';

/** A terminal needs Node's stream, and so does a pipe that another program has made non-blocking. */
let useStream: boolean | undefined;
let writing = Promise.resolve();

/** When the reader has gone, as `head` does, the command ends. */
function fail(error: unknown): never {
  const readerLeft = ['EPIPE', 'ECONNRESET', 'EOF'].includes(systemCode(error) ?? '');
  if (!readerLeft) say(ioError('write the output', error).message);
  process.exit(readerLeft ? 0 : 2);
}

/** Gives how many bytes were written. The I/O thread waits for the reader in the system, with no turn of the event loop. */
function writeSome(bytes: Buffer): Promise<number> {
  return new Promise((resolve) => {
    if (useStream) {
      if (process.stdout.listenerCount('error') === 0) process.stdout.on('error', fail);
      process.stdout.write(bytes, (error) => (error ? fail(error) : resolve(bytes.length)));
      return;
    }
    write(1, bytes, (error, count) => {
      useStream = systemCode(error) === 'EAGAIN';
      if (error && !useStream) fail(error);
      resolve(error ? 0 : count);
    });
  });
}

async function writeAll(bytes: Buffer): Promise<void> {
  useStream ??= isTerminal(1);
  while (bytes.length > 0) bytes = bytes.subarray(await writeSome(bytes));
}

/** Writes to standard output. It waits for a slow reader, and then the buffer may be used again. */
export function output(data: string | Buffer): Promise<void> {
  return (writing = writing.then(() => writeAll(typeof data === 'string' ? Buffer.from(data) : data)));
}

/** The same, but it waits only for what was written before, so that the caller can prepare more meanwhile. */
export async function outputBehind(bytes: Buffer): Promise<void> {
  const before = writing;
  void output(bytes);
  await before;
}
