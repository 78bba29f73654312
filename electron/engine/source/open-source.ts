import { constants, createReadStream, open as openDescriptor } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { FathomError } from '#shared/errors';
import { SIGNATURE_BYTES, isGzip, refuseArchive } from './archives';
import { FileSource } from './file-source';
import { ioError } from './io-error';
import { PipeReader, type ByteStream } from './pipe-reader';
import { readInto } from './read-exactly';
import { Spool } from './spool';
import type { SpoolOptions } from './spool-file';

/** What to open. `name` is what messages call it. */
export type Target = { name: string; path: string } | { name: string; stream: ByteStream };

export type Source = FileSource | Spool;

export interface WaitOptions {
  /** Wait for a file that is not there. A locked file is always waited for. */
  waitForMissing?: boolean;
  /** Called with a sentence each time that the reason for waiting changes. */
  onWait?: (message: string) => void;
  signal?: AbortSignal;
}

const RETRY_MS = 200;

export async function openWhenReady(target: Target, spool: SpoolOptions, wait: WaitOptions): Promise<Source> {
  for (let reason: string | undefined; ;) {
    try {
      return await openSource(target, spool);
    } catch (error) {
      const { code } = error as FathomError;
      if (code !== 'busy' && !(code === 'not-found' && wait.waitForMissing)) throw error;
      if (code !== reason)
        wait.onWait?.(`${target.name} is ${code === 'busy' ? 'in use' : 'not there yet'}, waiting for it.`);
      reason = code;
      await sleep(RETRY_MS, undefined, { signal: wait.signal });
    }
  }
}

export async function openSource(target: Target, spool: SpoolOptions): Promise<Source> {
  if ('stream' in target) return Spool.start(target, spool);
  try {
    return await openPath(target.name, target.path, spool);
  } catch (error) {
    throw ioError(`open ${target.name}`, error);
  }
}

async function openPath(name: string, path: string, spool: SpoolOptions): Promise<Source> {
  const kind = await stat(path);
  if (kind.isDirectory()) throw new FathomError('invalid', `Cannot open ${name}: it is a folder, not a file.`);
  if (kind.isBlockDevice())
    throw new FathomError('unsupported', `Cannot open ${name}: it is a block device; pipe a part of it to "fathom -".`);
  if (kind.isFIFO()) return Spool.start({ name, stream: await openNamedPipe(path) }, spool);

  const handle = await open(path, 'r');
  try {
    if (!kind.isFile()) return await Spool.start({ name, stream: handle.createReadStream() }, spool);
    const stats = await handle.stat({ bigint: true });
    const head = await readInto(handle, Buffer.alloc(stats.size <= 4096 ? 4096 : SIGNATURE_BYTES), 0);
    refuseArchive(name, head);
    // Files in /proc and /sys report a size that has nothing to do with their text, and take no space on a disk.
    const now = stats.size <= 4096 && head.length !== Number(stats.size) ? await handle.stat() : undefined;
    const generated = now?.blocks === 0 && now.size === Number(stats.size);
    if (!generated && !isGzip(head)) return await FileSource.from(handle, stats, path);
    const stream = handle.createReadStream({ start: 0, highWaterMark: 256 * 1024 });
    const reread = (start: number): Readable => createReadStream(path, { start });
    return await Spool.start({ name, stream, totalBytes: Number(stats.size), reread }, spool);
  } catch (error) {
    await handle.close();
    throw error;
  }
}

/** A blocking open or read would hold an I/O thread until a writer came, and could not be cancelled. */
async function openNamedPipe(path: string): Promise<ByteStream> {
  const fd = await promisify(openDescriptor)(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return PipeReader.open(fd);
}
