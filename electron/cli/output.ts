import { write } from 'node:fs';
import { escapeJsonControls, inertForTerminal } from '#shared/text/escapes';
import { ioError, systemCode } from '#engine/source/io-error';
import { isTerminal, say } from './terminal';

// The only writes to standard output; a lint rule holds that.

let toTerminal: boolean | undefined;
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

async function writeAll(data: string | Buffer, coloured: boolean): Promise<void> {
  toTerminal ??= isTerminal(1);
  useStream ??= toTerminal;
  const safe = toTerminal ? inertForTerminal(data.toString(), coloured) : data;
  let bytes = typeof safe === 'string' ? Buffer.from(safe) : safe;
  while (bytes.length > 0) bytes = bytes.subarray(await writeSome(bytes));
}

/**
 * Writes to standard output: untouched into a pipe or a file, and inert on a terminal, where a buffer must hold whole
 * characters. It waits for a slow reader, and then the buffer may be used again.
 * @param coloured A terminal gets the colours in it.
 */
export function output(data: string | Buffer, { coloured = false } = {}): Promise<void> {
  return (writing = writing.then(() => writeAll(data, coloured)));
}

/** Writes a value as one line of JSON. */
export function outputJson(value: unknown): Promise<void> {
  return output(`${escapeJsonControls(JSON.stringify(value))}\n`);
}

/** Like `output`, but it waits only for what was written before, so that the caller can prepare more meanwhile. */
export async function outputBehind(bytes: Buffer): Promise<void> {
  const before = writing;
  void output(bytes);
  await before;
}
