import { useEffect, useMemo, useState } from 'react';
import type { ArchiveStatus, MemberInfo } from '#shared/api/results';
import { isOutdated } from '#shared/errors';
import { call } from '../../base/client';
import { report } from '../../base/toast';

/** The files that a tab lists, fetched until there are as many as the engine has, and then put in order. */
export function useMembers(tab: number, { members: count, loading, revision, folder }: ArchiveStatus): MemberInfo[] {
  const [{ members, of }, setKnown] = useState({ members: [] as MemberInfo[], of: revision });
  const from = of !== revision ? 0 : members.length < count ? members.length : undefined;
  useEffect(() => {
    if (from === undefined) return;
    const controller = new AbortController();
    call('members', { tab, from }, controller.signal).then(
      (more) => setKnown((known) => ({ members: [...known.members.slice(0, from), ...more], of: revision })),
      // The tab has gone on to its only member.
      (error: unknown) => isOutdated(error) || report(error),
    );
    return () => controller.abort();
  }, [tab, from, revision]);
  const complete = folder ?? (!loading && from === undefined);
  return useMemo(() => {
    const order = new Intl.Collator(undefined, { numeric: true });
    return complete ? [...members].sort((a, b) => order.compare(a.name, b.name)) : members;
  }, [members, complete]);
}

/** Those whose names hold every word of a text, in any case. */
export function matching(members: MemberInfo[], text: string): MemberInfo[] {
  const words = text.toLowerCase().split(' ').filter(Boolean);
  return words.length === 0
    ? members
    : members.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
}
