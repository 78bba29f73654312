import { readdir, rm, stat, statfs, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { FathomError, toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import { parseSize } from '#shared/quantities';
import { removeAbandonedSpools } from '../source/spool-file';
import { PackFile, type Summary } from './pack-file';

const DAY_MS = 24 * 60 * 60 * 1000;

export function packCacheBytes(): number {
  const { FATHOM_CACHE_SIZE: size } = process.env;
  try {
    return size ? parseSize(size) : limits.unpackedCacheBytes;
  } catch (error) {
    throw new FathomError('invalid', `FATHOM_CACHE_SIZE: ${toFailure(error).message}`);
  }
}

/** The packs that are kept, each named after its file's identity. Whatever goes wrong, the file is unpacked again. */
export class PackCache {
  constructor(readonly folder: string) {}

  async load(identity: string, origin: string): ReturnType<typeof PackFile.load> {
    // A size that is none is reported now, and not after the first pass.
    packCacheBytes();
    const path = this.pathOf(identity);
    const found = await PackFile.load(path, origin);
    await (found && utimes(path, new Date(), new Date()).catch(() => undefined));
    return found;
  }

  async keep(identity: string, file: PackFile, summary: Summary): Promise<void> {
    if (file.packedBytes < packCacheBytes()) await file.keepAs(this.pathOf(identity), summary).catch(() => undefined);
    else await this.remove(identity);
    await this.trim();
  }

  remove(identity: string): Promise<void> {
    return rm(this.pathOf(identity)).catch(() => undefined);
  }

  /**
   * Removes what has not been used for long, and then the packs that were used longest ago until the rest fit.
   * @param wantedBytes The disk is to have room for so much more.
   */
  async trim(wantedBytes = 0): Promise<void> {
    try {
      await removeAbandonedSpools(this.folder);
      const paths = (await readdir(this.folder)).map((name) => join(this.folder, name));
      const found = await Promise.all(
        paths.map((path) =>
          stat(path).then(
            (stats) => ({ path, stats }),
            () => [],
          ),
        ),
      );
      const packs = found.flat().filter(({ path }) => path.endsWith('.pack'));
      const { bavail, bsize } = await statfs(this.folder);
      const used = packs.reduce((sum, { stats }) => sum + stats.size, 0);
      let room = Math.min(packCacheBytes(), wantedBytes ? used + bavail * bsize - wantedBytes : Infinity);
      for (const { path, stats } of packs.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
        if (stats.size <= room && Date.now() - stats.mtimeMs < limits.unpackedDays * DAY_MS) room -= stats.size;
        else await rm(path, { force: true });
      }
    } catch {
      // There is no such folder as yet, or it cannot be changed.
    }
  }

  private pathOf(identity: string): string {
    return join(this.folder, `${identity.replace(':', '-')}.pack`);
  }
}
