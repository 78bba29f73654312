import { formatSize } from '#shared/quantities';
import { userFolders } from '#engine/base/folders';
import { packCacheBytes } from '#engine/pack/pack-cache';
import { cacheBytes, clearCache } from '#engine/store/cache';
import { output } from './output';

export async function describe(): Promise<void> {
  const folders = userFolders();
  const [used, most] = [await cacheBytes(folders), packCacheBytes()].map(formatSize);
  await output(`${folders.cache} holds ${used}; unpacked text may take ${most}.\n`);
}

export async function clear(): Promise<void> {
  const folders = userFolders();
  await output(`Removed ${formatSize(await clearCache(folders))} from ${folders.cache}.\n`);
}
