import { basename } from 'node:path';
import * as z from 'zod/mini';
import type { TabInfo } from '#shared/api/results';
import { nameOf, type ManySource, type ManySpec } from '../many/spec';
import type { Target } from '../open/open-source';

// What is stored for a tab is stored under its *address*: its path, and for a member of an archive each name after a
// NUL, which neither can hold. The address of many files is a NUL and then JSON.

/** What a tab shows. */
export type Subject = Target | ManySpec;

const flag = z.optional(z.boolean());
const storedMany = z.object({
  kind: z.enum(['set', 'merge', 'joined']),
  sources: z.array(
    z.object({
      path: z.string(),
      members: z.optional(z.array(z.string())),
      within: z.optional(z.string()),
      ...{ rotated: flag, newest: flag, hidden: flag, offsetMs: z.optional(z.number()) },
    }),
  ),
});

export const isMany = (subject: Subject): subject is ManySpec => 'sources' in subject;

export function fileAt(path: string, members?: readonly string[]): Target & { path: string } {
  return { name: basename(path), path, members: members?.length ? members : undefined };
}

/** Nothing for a pipe, or for many files with one among them. */
export function addressOf(subject: Subject): string | undefined {
  if (!isMany(subject)) return 'path' in subject ? [subject.path, ...(subject.members ?? [])].join('\0') : undefined;
  const stored = (source: ManySource): object => {
    const { path, members, within, rotated, newest, hidden, offsetMs } = source as ManySource & {
      path: string;
      within?: string;
    };
    return Object.fromEntries(
      Object.entries({ path, members, within, rotated, newest, hidden, offsetMs }).filter(([, value]) => value),
    );
  };
  const { kind, sources } = subject;
  return sources.every((source) => 'path' in source)
    ? `\0${JSON.stringify({ kind, sources: sources.map(stored) })}`
    : undefined;
}

export function subjectAt(address: string): Subject {
  const [path = '', ...members] = address.split('\0');
  try {
    const { kind, sources } = storedMany.parse(path === '' && JSON.parse(members[0]!));
    return { kind, sources: sources.map((source) => ({ ...source, ...fileAt(source.path, source.members) })) };
  } catch {
    // One that is neither fails to open, and its tab says so.
    return fileAt(path, members);
  }
}

export function infoOf(id: number, subject: Subject): TabInfo {
  const [first] = isMany(subject) ? subject.sources : [subject];
  const path = first && 'path' in first ? first.path : undefined;
  if (isMany(subject)) return { id, name: nameOf(subject), path, many: subject.kind };
  const { name, members } = subject;
  return { id, name: members?.at(-1)?.split('/').at(-1) || name, path, members };
}
