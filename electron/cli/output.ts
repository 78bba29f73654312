import { write } from 'node:fs';
import { ioError, systemCode } from '#engine/source/io-error';
import { isTerminal, say } from './terminal';

/** A terminal needs Node's stream, and so does a pipe that another program has made non-blocking. */
let useStream: boolean | undefined;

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

/** Writes to standard output, one call at a time. It waits for a slow reader, and then the buffer may be used again. */
export async function output(data: string | Buffer): Promise<void> {
  useStream ??= isTerminal(1);
  let bytes = typeof data === 'string' ? Buffer.from(data) : data;
  while (bytes.length > 0) bytes = bytes.subarray(await writeSome(bytes));
}
