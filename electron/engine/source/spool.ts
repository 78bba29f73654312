import { mkdir, open, readdir, rm, statfs, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import type { ByteSource } from './byte-source';
import { unpacked, type Reread } from './gunzip';
import { ioError, systemCode } from './io-error';
import { readExactly } from './read-exactly';
import type { SourceDescription } from './source-reader';

/** Free space is looked at once for this many bytes written. */
const SPACE_CHECK_BYTES = 16 * 1024 * 1024;
const SPOOL_NAME = /^fathom-(\d+)-\w+\.spool$/;

export interface SpoolInput {
  name: string;
  stream: Readable;
  /** The length of the stream, if it is known. */
  totalBytes?: number;
  reread?: Reread;
}

export interface SpoolOptions {
  folder: string;
  reserveBytes?: number;
}

/** A private temporary file that a pipe or a gzip is copied into, so that it can be read at any offset. */
export class Spool implements ByteSource {
  /** It has no name, so every thread reads through the one handle. */
  readonly description: SourceDescription;
  /** Its owner moves this up to what has been written, as a look does for a file. */
  size = 0;
  done = false;
  /** Why it stopped early. What it holds stays readable. */
  failure?: FathomError;
  /** Called after each growth and at the end. */
  onChange: () => void = () => undefined;
  private consumedBytes = 0;
  private writtenBytes = 0;
  private closed = false;

  private constructor(
    private readonly handle: FileHandle,
    private readonly input: SpoolInput,
  ) {
    this.description = { kind: 'file', fd: handle.fd };
  }

  static async start(
    input: SpoolInput,
    { folder, reserveBytes = limits.spoolReserveBytes }: SpoolOptions,
  ): Promise<Spool> {
    // The system's temporary folder comes second because it is often held in memory.
    const file = await createPrivateFile(folder)
      .catch(() => createPrivateFile(tmpdir()))
      .catch((error: unknown) => {
        input.stream.destroy();
        throw ioError(`make a temporary file for ${input.name}`, error);
      });
    const spool = new Spool(file.handle, input);
    void spool.fill(file.folder, reserveBytes);
    return spool;
  }

  /** From 0 to 1, or nothing for a pipe. */
  get progress(): number | undefined {
    return this.input.totalBytes ? this.consumedBytes / this.input.totalBytes : undefined;
  }

  read(byteOffset: number, length: number, into = Buffer.allocUnsafe(length)): Promise<Buffer> {
    return readExactly(this.handle, into.subarray(0, length), byteOffset);
  }

  /** All that has been written, which may be more than `size`. */
  written(): ByteSource {
    const { description, writtenBytes: size } = this;
    return { description, size, read: (byteOffset, length) => this.read(byteOffset, length) };
  }

  /** Stops reading the input and keeps what has come. */
  stop(): void {
    this.closed = true;
    this.input.stream.destroy();
  }

  async close(): Promise<void> {
    this.stop();
    await this.handle.close();
  }

  private async *counted(): AsyncGenerator<Buffer> {
    for await (const chunk of this.input.stream as AsyncIterable<Buffer>) {
      this.consumedBytes += chunk.length;
      yield chunk;
    }
  }

  private async fill(folder: string, reserveBytes: number): Promise<void> {
    let checkedUpTo = SPACE_CHECK_BYTES;
    try {
      for await (const chunk of unpacked(this.input.name, this.counted(), this.input.reread)) {
        if (this.writtenBytes + chunk.length > checkedUpTo) {
          const { bavail, bsize } = await statfs(folder);
          if (bavail * bsize < reserveBytes) throw this.diskNearlyFull();
          checkedUpTo += SPACE_CHECK_BYTES;
        }
        await this.handle.appendFile(chunk);
        this.writtenBytes += chunk.length;
        this.onChange();
      }
    } catch (error) {
      if (!this.closed) this.failure = ioError(`keep reading ${this.input.name}`, error);
    }
    this.done = true;
    this.onChange();
  }

  private diskNearlyFull(): FathomError {
    const { name } = this.input;
    return new FathomError(
      'io',
      `Stopped reading ${name} after ${formatSize(this.writtenBytes)} because the disk is nearly full.`,
    );
  }
}

/** The name is removed at once, so the system frees the space when the handle closes, even in a crash. */
async function createPrivateFile(folder: string): Promise<{ handle: FileHandle; folder: string }> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, `fathom-${process.pid}-${Math.random().toString(36).slice(2)}.spool`);
  const handle = await open(path, 'ax+', 0o600);
  await rm(path).catch(() => undefined);
  await removeAbandonedSpools(folder);
  return { handle, folder };
}

/** For a crash between making a spool and removing its name, and for disks that keep the name of an open file. */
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
