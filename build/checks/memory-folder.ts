import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { freemem } from 'node:os';
import { join } from 'node:path';

const IN_MEMORY = '/dev/shm';
/** Several times what the tests have there at once. */
const ROOM_BYTES = 4 * 2 ** 30;

/** A container's is usually small, and refuses to run the scripts that tests write. */
function makeFolderInMemory(): string | undefined {
  try {
    const { bavail, bsize } = statfsSync(IN_MEMORY);
    if (Math.min(bavail * bsize, freemem()) < ROOM_BYTES) return undefined;
    const folder = mkdtempSync(join(IN_MEMORY, 'fathom-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    writeFileSync(join(folder, 'probe'), '#!/bin/sh\n', { mode: 0o700 });
    return spawnSync(join(folder, 'probe')).status === 0 ? folder : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The variable that puts the tests' files in memory, unless the user has chosen a folder. A sparse file is read five
 * times as fast there, since its holes do not fill the page cache.
 */
export function filesInMemory(): NodeJS.ProcessEnv {
  return { TMPDIR: process.env.TMPDIR ?? makeFolderInMemory() };
}
