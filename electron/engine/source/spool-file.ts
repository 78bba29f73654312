import { open, readdir, rm, statfs, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import { PRIVATE_FOLDER, makeFolder } from '../base/make-folder';
import { ioError, systemCode } from './io-error';
import { readExactly } from './read-exactly';

/** Free space is looked at once for this many bytes written. */
export const SPACE_CHECK_BYTES = 16 * 1024 * 1024;
const SPOOL_NAME = /^fathom-(\d+)-\w+\.spool$/;

export interface SpoolOptions {
  folder: string;
  reserveBytes?: number;
  /** The text is read once, by `followLines`, whose caller releases what it is done with. */
  onePass?: boolean;
}

/** A private temporary file that is only added to. */
export class SpoolFile {
  /** It has no name, so every thread reads through the one handle. */
  readonly description: { kind: 'file'; fd: number };
  private size = 0;
  private checkedUpTo = SPACE_CHECK_BYTES;

  private constructor(
    private readonly name: string,
    private readonly handle: FileHandle,
    private readonly options: SpoolOptions,
  ) {
    this.description = { kind: 'file', fd: handle.fd };
  }

  /** @param name What messages call its content. */
  static async create(name: string, options: SpoolOptions): Promise<SpoolFile> {
    const { handle, folder } = await createPrivateFile(name, options.folder);
    return new SpoolFile(name, handle, { ...options, folder });
  }

  async append(bytes: Buffer): Promise<void> {
    const { folder, reserveBytes = limits.spoolReserveBytes } = this.options;
    if (this.size + bytes.length > this.checkedUpTo) {
      const { bavail, bsize } = await statfs(folder);
      if (bavail * bsize < reserveBytes) throw diskNearlyFull(this.name, this.size);
      this.checkedUpTo += SPACE_CHECK_BYTES;
    }
    await this.handle.appendFile(bytes);
    this.size += bytes.length;
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    return readExactly(this.handle, into, byteOffset);
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** @param textBytes How much of the text has been kept. */
export function diskNearlyFull(name: string, textBytes: number): FathomError {
  return new FathomError(
    'io',
    `Stopped reading ${name} after ${formatSize(textBytes)} because the disk is nearly full.`,
  );
}

export interface PrivateFile {
  handle: FileHandle;
  folder: string;
  /** Without a name, the system frees its space when the handle closes, even in a crash. */
  path?: string;
}

/**
 * A file that only this user can read. If the folder will not have it, it goes to the system's temporary folder, which
 * comes second because it is often held in memory.
 * @param name What messages call its content.
 * @param named It keeps its name, if it is in the folder.
 */
export function createPrivateFile(name: string, folder: string, named = false): Promise<PrivateFile> {
  return createIn(folder, named)
    .catch(() => createIn(tmpdir(), false))
    .catch((error: unknown) => Promise.reject(ioError(`make a temporary file for ${name}`, error)));
}

async function createIn(folder: string, named: boolean): Promise<PrivateFile> {
  await makeFolder(folder, PRIVATE_FOLDER);
  const path = join(folder, `fathom-${process.pid}-${Math.random().toString(36).slice(2)}.spool`);
  const handle = await open(path, 'ax+', 0o600);
  if (!named) await rm(path).catch(() => undefined);
  await removeAbandonedSpools(folder);
  return { handle, folder, path: named ? path : undefined };
}

/** For a process that ended while such a file had its name, and for disks that keep the name of an open file. */
export async function removeAbandonedSpools(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const pid = SPOOL_NAME.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) await rm(join(folder, name)).catch(() => undefined);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}
