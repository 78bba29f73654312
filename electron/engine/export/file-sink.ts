import { link, open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { identityByOpening, identityOf } from '../source/identity';
import { ioError, systemCode } from '../source/io-error';
import { readExactly } from '../source/read-exactly';
import type { ExportControl, Job, Sink } from './export';

const MOVE_BYTES = 1024 * 1024;

export interface Destination {
  path: string;
  force: boolean;
  /** Numbered parts of at most this size, but for a part that is one longer line. */
  splitBytes?: number;
  /** The identities of files that are being viewed, which are never written over. */
  protectedFiles: string[];
}

interface Part {
  path: string;
  temporary: string;
  handle: FileHandle;
  size: number;
}

/** Runs an export into temporary files, and gives them their names only when all are whole. Returns the names. */
export async function exportToFiles(job: Job, destination: Destination, control: ExportControl): Promise<string[]> {
  const sink = new FileSink(destination, job);
  try {
    await sink.startPart();
    await job.run(sink, control);
    return await sink.commit();
  } catch (error) {
    await sink.discard();
    throw ioError(`write ${destination.path}`, error);
  }
}

class FileSink implements Sink {
  private readonly parts: Part[] = [];
  /** Where the last line of the current part starts. */
  private lineStart = 0;

  constructor(
    private readonly destination: Destination,
    private readonly job: Job,
  ) {}

  async write(bytes: Buffer, lineEnds: number[] = []): Promise<void> {
    const { splitBytes = Infinity } = this.destination;
    let written = 0;
    let at = 0;
    for (const [i, end] of [...lineEnds, bytes.length].entries()) {
      if (end > at && this.lineStart > 0 && this.current.size + end - written > splitBytes) {
        await this.append(bytes.subarray(written, (written = at)));
        await this.moveLastLineToNewPart();
      }
      if (i < lineEnds.length) this.lineStart = this.current.size + end - written;
      at = end;
    }
    await this.append(bytes.subarray(written));
  }

  async startPart(): Promise<void> {
    const { path: wanted, splitBytes } = this.destination;
    if (this.parts.length >= limits.exportParts) {
      throw new FathomError('too-large', `An export has at most ${limits.exportParts} parts: choose a larger size.`);
    }
    const number = String(this.parts.length + 1).padStart(String(limits.exportParts).length, '0');
    const named =
      splitBytes === undefined
        ? wanted
        : `${wanted.slice(0, wanted.length - extname(wanted).length)}.${number}${extname(wanted)}`;
    const mode = await this.checkTarget(named);
    const path = await realpath(named).catch(() => named);
    const temporary = join(
      dirname(path),
      `.${basename(path).slice(0, 60)}.${Math.random().toString(36).slice(2)}.part`,
    );
    this.parts.push({ path, temporary, handle: await open(temporary, 'wx+', mode), size: 0 });
    this.lineStart = 0;
  }

  async commit(): Promise<string[]> {
    await this.current.handle.close();
    for (const { path } of this.parts) await this.checkTarget(path);
    for (const { path, temporary } of this.parts) {
      // Unlike a rename, a link fails if the name has been taken since the check. Some disks have no links.
      const linked = !this.destination.force && (await link(temporary, path).then(() => true, throwIfTaken));
      await (linked ? rm(temporary) : rename(temporary, path));
    }
    return this.parts.map((part) => part.path);
  }

  async discard(): Promise<void> {
    for (const { handle, temporary } of this.parts) {
      await handle.close().catch(() => undefined);
      await rm(temporary, { force: true }).catch(() => undefined);
    }
  }

  private get current(): Part {
    return this.parts.at(-1)!;
  }

  private async append(bytes: Buffer): Promise<void> {
    const part = this.current;
    for (let done = 0; done < bytes.length;) {
      const { bytesWritten } = await part.handle.write(bytes, done, bytes.length - done, part.size);
      done += bytesWritten;
      part.size += bytesWritten;
    }
  }

  /** A long line comes in pieces, so it can turn out not to fit after its start has been written. */
  private async moveLastLineToNewPart(): Promise<void> {
    const { current: old, lineStart } = this;
    await this.startPart();
    await this.append(this.job.partPrefix);
    for (let offset = lineStart; offset < old.size; offset += MOVE_BYTES) {
      await this.append(
        await readExactly(old.handle, Buffer.allocUnsafe(Math.min(MOVE_BYTES, old.size - offset)), offset),
      );
    }
    await old.handle.truncate(lineStart);
    await old.handle.close();
  }

  /** Refuses a name that must not be written, and returns the permissions of the file that it has now. */
  private async checkTarget(path: string): Promise<number | undefined> {
    const stats = await stat(path, { bigint: true }).catch(() => undefined);
    if (!stats) return undefined;
    const refuse = (cause: string): never => {
      throw new FathomError('invalid', `Cannot write ${path}: ${cause}.`);
    };
    // A file on view is known by its name, by its handle, or by both.
    const identities = [identityOf(stats), stats.isFile() && (await identityByOpening(path).catch(() => undefined))];
    if (this.destination.protectedFiles.some((identity) => identities.includes(identity)))
      refuse('it is the source file, which Fathom never changes');
    if (!stats.isFile()) refuse(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    if (!this.destination.force) refuse('it already exists (--force replaces it)');
    return Number(stats.mode) & 0o777;
  }
}

function throwIfTaken(error: unknown): boolean {
  if (systemCode(error) === 'EEXIST') throw error;
  return false;
}

/** The identities that an export from `path` or `fd` must not write over: the open file, and whatever has its name. */
export async function identitiesOf(files: { path?: string; identity?: string }[]): Promise<string[]> {
  const named = files.map(async ({ path }) => path && stat(path, { bigint: true }).then(identityOf, () => undefined));
  return [...files.map(({ identity }) => identity), ...(await Promise.all(named))].flatMap((one) => one || []);
}
