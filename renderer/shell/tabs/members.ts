import { useEffect, useMemo, useState } from 'react';
import type { ArchiveStatus, MemberInfo } from '#shared/api/results';
import { isOutdated } from '#shared/errors';
import { call } from '../../base/client';
import { report } from '../../base/toast';

/** The files of a tab's archive, fetched until there are as many as the engine has listed, and then put in order. */
export function useMembers(tab: number, { members: count, loading }: ArchiveStatus): MemberInfo[] {
  const [members, setMembers] = useState<MemberInfo[]>([]);
  const from = members.length < count ? members.length : undefined;
  useEffect(() => {
    if (from === undefined) return;
    const controller = new AbortController();
    call('members', { tab, from }, controller.signal).then(
      (more) => setMembers((known) => [...known, ...more]),
      // The tab has gone on to its only member.
      (error: unknown) => isOutdated(error) || report(error),
    );
    return () => controller.abort();
  }, [tab, from]);
  const complete = !loading && from === undefined;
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
