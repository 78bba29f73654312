import { readFileSync, readdirSync } from 'node:fs';

/** For the workers, for unpacking and the caches, and for the files that are being opened. */
const RESERVE = 96;
/** Node raises its own limit as far as it may, which on macOS and Windows is above this. */
const ELSEWHERE = 4096;

/** How many more files this process can keep open. */
export function spareDescriptors(): number {
  try {
    const limit = /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1];
    return Number(limit ?? Infinity) - readdirSync('/proc/self/fd').length - RESERVE;
  } catch {
    return ELSEWHERE - RESERVE;
  }
}
