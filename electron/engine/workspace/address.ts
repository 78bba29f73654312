import { basename } from 'node:path';
import type { TabInfo } from '#shared/api/results';

// What is stored for a tab is stored under its *address*: its path, and for a member of an archive each name after a
// NUL, which neither can hold.

export function addressOf({ path, members = [] }: Pick<TabInfo, 'path' | 'members'>): string | undefined {
  return path === undefined ? undefined : [path, ...members].join('\0');
}

export function targetAt(address: string): { name: string; path: string; members?: string[] } {
  const [path = '', ...members] = address.split('\0');
  return { name: basename(path), path, members: members.length > 0 ? members : undefined };
}
