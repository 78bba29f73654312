import { constants, type BigIntStats } from 'node:fs';
import { open } from 'node:fs/promises';

/** Only identities of one origin compare: on some Windows releases and mounts, `stat` and `fstat` name other devices. */
export function identityOf(stats: BigIntStats): string {
  return `${stats.dev}:${stats.ino}`;
}

/** The identity that an open handle on `path` has. Opening also makes NFS ask its server for the file's size again. */
export async function identityByOpening(path: string): Promise<string> {
  // A named pipe would otherwise wait for a writer.
  const handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    return identityOf(await handle.stat({ bigint: true }));
  } finally {
    await handle.close();
  }
}
