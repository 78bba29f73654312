import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

/** Time enough for a window to start on a busy machine. */
const CONNECT_PATIENCE_MS = 60_000;

export interface StdinRelay {
  /** A private socket that gives standard input to the first to connect. */
  address: string;
  /** Settles when the input has ended or the reader has gone. */
  done: Promise<void>;
  /** Gives up, if nobody has connected yet. */
  cancel(): void;
}

/** Standard input belongs to this process, but the window may be in another that was started long before. */
export async function relayStdin(): Promise<StdinRelay> {
  const folder = process.platform === 'win32' ? undefined : await mkdtemp(join(tmpdir(), 'fathom-'));
  const address = folder ? join(folder, 'stdin') : `\\\\.\\pipe\\fathom-${randomBytes(16).toString('hex')}`;
  const server = createServer().listen(address);
  await once(server, 'listening');
  const waiting = new AbortController();
  const timer = setTimeout(() => waiting.abort(), CONNECT_PATIENCE_MS);
  const done = once(server, 'connection', { signal: waiting.signal })
    .finally(async () => {
      clearTimeout(timer);
      server.close();
      if (folder) await rm(folder, { recursive: true, force: true });
    })
    .then(([socket]) => pipeline(process.stdin, socket as Socket))
    .catch(() => undefined);
  return { address, done, cancel: () => waiting.abort() };
}
