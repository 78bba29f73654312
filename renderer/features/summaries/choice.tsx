import { Eye, EyeOff } from 'lucide-react';
import { useMemo, type KeyboardEvent, type ReactNode } from 'react';
import type { Query } from '#shared/api/query';
import type { Filter } from '#shared/api/stored';
import { formatCount, formatEstimate } from '#shared/quantities';
import { IconButton } from '../../base/controls/icon-button';
import { reporting } from '../../base/toast';
import { useSession, useSessionState } from '../../view/pane/context';
import { choicesIn, subjectOf, toggleChoice } from './subject';

// What the two panels' rows have in common.

export function useSubject(field: string): { query: Query; choices: Map<string, Filter> } {
  const session = useSession();
  const query = useSessionState(() => JSON.stringify(subjectOf(session, field)));
  const filters = useSessionState(({ options }) => options.filterSet.filters);
  return useMemo(
    () => ({ query: JSON.parse(query) as Query, choices: choicesIn(filters, field) }),
    [query, filters, field],
  );
}

export const showCount = (count: number, isRough: boolean): string =>
  isRough ? formatEstimate(count) : formatCount(count);

/** For a list of choices. It draws a few rows beyond its edges, so the next is always there to be scrolled to. */
export function moveByArrows(event: KeyboardEvent): void {
  if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
  const row = (event.target as Element).closest('[role="listitem"]');
  const next = event.key === 'ArrowUp' ? row?.previousElementSibling : row?.nextElementSibling;
  event.preventDefault();
  event.stopPropagation();
  next?.scrollIntoView({ block: 'nearest' });
  next?.querySelector<HTMLElement>('.choice')?.focus();
}

export interface Choice {
  field: string;
  value: string;
  filter: Filter | undefined;
}

export function ShowButton({
  field,
  value,
  filter,
  title,
  children,
}: Choice & { title: string; children: ReactNode }): ReactNode {
  const session = useSession();
  return (
    <button
      className="choice mono"
      title={title}
      aria-pressed={filter?.exclude === false}
      data-hidden={filter?.exclude}
      onClick={() => reporting(() => toggleChoice(session, field, value, false))}
    >
      {children}
    </button>
  );
}

export function HideButton({ field, value, filter }: Choice): ReactNode {
  const session = useSession();
  return (
    <IconButton
      icon={filter?.exclude ? Eye : EyeOff}
      label={filter?.exclude ? 'Show these again' : 'Hide these'}
      onClick={() => reporting(() => toggleChoice(session, field, value, true))}
    />
  );
}
