import { constants, open as openDescriptor } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { FathomError, isCancelled } from '#shared/errors';
import {
  SIGNATURE_BYTES,
  ZIP_END,
  archiveKindOf,
  compressionOf,
  refuseUnreadFormat,
  lastZipRecord,
} from '../decode/signatures';
import { FileSource } from '../source/file-source';
import { ioError } from '../source/io-error';
import { PipeReader, type ByteStream } from '../source/pipe-reader';
import { readInto } from '../source/read-exactly';
import { Spool } from '../source/spool';
import { WholeFile, type Supply } from '../source/supply';
import { openStream } from './open-stream';
import type { SourceOptions } from './options';
import { liesWithin } from './within';

/** What to open. `name` is what messages call it, and `members` lead into archives, one for each. */
export type Target = { name: string; members?: readonly string[] } & (
  | {
      path: string;
      /** The folder in which it was found. It is not opened if it has become a link that leads out of that. */
      within?: string;
    }
  | { stream: ByteStream }
  | { supply: Supply }
);

export type Source = FileSource | Spool;

export interface WaitOptions {
  /** Wait for a file that is not there. A locked file is always waited for. */
  waitForMissing?: boolean;
  /** A locked file is an error after all, as one of many that must not hold up the others. */
  refusesBusy?: boolean;
  /** Called with a sentence each time that the reason for waiting changes. */
  onWait?: (message: string) => void;
  signal?: AbortSignal;
}

const RETRY_MS = 200;

export async function openWhenReady(target: Target, options: SourceOptions, wait: WaitOptions): Promise<Source> {
  for (let reason: string | undefined; ;) {
    try {
      return await openSource(target, options);
    } catch (error) {
      const { code } = error as FathomError;
      if ((code !== 'busy' || wait.refusesBusy) && !(code === 'not-found' && wait.waitForMissing)) throw error;
      if (code !== reason)
        wait.onWait?.(`${target.name} is ${code === 'busy' ? 'in use' : 'not there yet'}, waiting for it.`);
      reason = code;
      await sleep(RETRY_MS, undefined, { signal: wait.signal });
    }
  }
}

export async function openSource(target: Target, options: SourceOptions): Promise<Source> {
  const { name, members = [] } = target;
  if ('supply' in target) return new Spool(target.supply);
  try {
    if ('path' in target && target.within !== undefined && !(await liesWithin(target.within, target.path)))
      throw new FathomError('permission', `Cannot open ${name}: it is a link that leads out of its folder.`);
    const opened = 'stream' in target ? target : await openPath(name, target.path);
    if ('stream' in opened) return new Spool(await openStream(name, opened.stream, members, options));
    const { file, isText } = opened;
    const isZip = isText && (members.length > 0 || /\.zip$/i.test(name)) && (await endsAsZip(file));
    if (isText && !isZip && members.length === 0) return file;
    const { Layers } = await import('./layers');
    return new Spool(await new Layers(name, new WholeFile(file), members, options).open(isZip ? 'zip' : undefined));
  } catch (error) {
    throw isCancelled(error) ? error : ioError(`open ${name}`, error);
  }
}

/** A zip that has a program before it, and the last part of a split one, have no signature at their start. */
async function endsAsZip(file: FileSource): Promise<boolean> {
  const length = Math.min(file.size, ZIP_END.within);
  return lastZipRecord(await file.read(file.size - length, length).catch(() => Buffer.alloc(0)))?.end === length;
}

type Opened = { stream: ByteStream } | { file: FileSource; isText: boolean };

async function openPath(name: string, path: string): Promise<Opened> {
  const kind = await stat(path);
  if (kind.isDirectory()) throw new FathomError('invalid', `Cannot open ${name}: it is a folder, not a file.`);
  if (kind.isBlockDevice())
    throw new FathomError('unsupported', `Cannot open ${name}: it is a block device; pipe a part of it to "fathom -".`);
  if (kind.isFIFO()) return { stream: await openNamedPipe(path) };

  const handle = await open(path, 'r');
  try {
    return kind.isFile() ? await openFile(name, path, handle) : { stream: handle.createReadStream() };
  } catch (error) {
    await handle.close();
    throw error;
  }
}

async function openFile(name: string, path: string, handle: FileHandle): Promise<Opened> {
  const stats = await handle.stat({ bigint: true });
  const head = await readInto(handle, Buffer.alloc(stats.size <= 4096 ? 4096 : SIGNATURE_BYTES), 0);
  const isText = (archiveKindOf(head) ?? compressionOf(head)) === undefined;
  if (isText) refuseUnreadFormat(name, head);
  // Files in /proc and /sys report a size that has nothing to do with their text, and take no space on a disk.
  const now = stats.size <= 4096 && head.length !== Number(stats.size) ? await handle.stat() : undefined;
  if (now?.blocks === 0 && now.size === Number(stats.size)) return { stream: handle.createReadStream({ start: 0 }) };
  return { file: await FileSource.from(handle, stats, path), isText };
}

/** A blocking open or read would hold an I/O thread until a writer came, and could not be cancelled. */
async function openNamedPipe(path: string): Promise<ByteStream> {
  const fd = await promisify(openDescriptor)(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return PipeReader.open(fd);
}
