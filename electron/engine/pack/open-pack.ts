import { crc32 } from '../decode/crc32';
import type { Supply } from '../source/supply';
import { Pack, type PackOptions } from './pack';
import { PackCache } from './pack-cache';

/** A format's checksums lie at its end, so these tell two contents apart where a disk keeps no exact times. */
const END_BYTES = 1024;

const inUse = new Map<string, SharedPack>();

/** The members of one compressed archive are read from one pack, which closes with the last of them. */
class SharedPack extends Pack {
  users = 1;
  readonly loaded: Promise<void>;

  constructor(
    packed: Supply,
    options: PackOptions,
    private readonly key: string,
  ) {
    super(packed, options);
    this.loaded = this.load();
  }

  override async close(): Promise<void> {
    if (--this.users > 0) return;
    if (inUse.get(this.key) === this) inUse.delete(this.key);
    await super.close();
  }
}

async function originOf(packed: Supply, { packing }: Pick<PackOptions, 'packing'>): Promise<string> {
  const ends = [await packed.peek(0, END_BYTES), await packed.peek(Math.max(0, packed.length - END_BYTES), END_BYTES)];
  return JSON.stringify([packed.stamp, packed.length, packing, crc32(Buffer.concat(ends))]);
}

/**
 * The text of `packed`, which is from now on the pack's to close, also if this fails.
 * @param cacheFolder Without it, nothing is read from the cache or left in it.
 */
export async function openPack(
  packed: Supply,
  options: Omit<PackOptions, 'kept'>,
  cacheFolder?: string,
): Promise<Pack> {
  let holder = packed;
  try {
    const origin = await originOf(packed, options);
    const key = JSON.stringify([origin, cacheFolder]);
    let pack = inUse.get(key);
    if (pack && !pack.cutShort) {
      pack.users++;
      holder = pack;
      await packed.close();
    } else {
      const kept =
        cacheFolder !== undefined && packed.stamp ? { cache: new PackCache(cacheFolder), origin } : undefined;
      holder = pack = new SharedPack(packed, { ...options, kept }, key);
      if (packed.stamp) inUse.set(key, pack);
    }
    await pack.loaded;
    return pack;
  } catch (error) {
    await holder.close();
    throw error;
  }
}
