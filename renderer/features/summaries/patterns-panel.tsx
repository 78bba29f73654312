import { useMemo, type ReactNode } from 'react';
import { List } from 'react-window';
import type { PatternInfo } from '#shared/api/summaries';
import { PATTERN_FIELD } from '#shared/log/field-test';
import { plural } from '#shared/quantities';
import { Options } from '../../base/controls/options';
import { useSession, useSessionState } from '../../view/pane/context';
import { Panel } from '../../view/panel/panel';
import { moveByArrows, showCount, useSubject } from './choice';
import { PatternRow } from './pattern-row';
import { ScanLine } from './scan-line';
import { summariesPart, type PatternOrder } from './state';
import { useAnswer } from './use-answer';
import './summaries.css';

const ORDERS: Record<PatternOrder, string> = { commonest: 'Commonest', rarest: 'Rarest', newest: 'Newest' };
const ROW_HEIGHT = { timed: 84, untimed: 68 };

/** They come in the order in which they are first seen. */
function inOrder(patterns: readonly PatternInfo[], order: PatternOrder, fresh?: ReadonlySet<string>): PatternInfo[] {
  if (order !== 'newest') return [...patterns].sort((a, b) => (order === 'rarest' ? 1 : -1) * (a.count - b.count));
  const isFresh = ({ pattern }: PatternInfo): number => Number(fresh?.has(pattern) ?? 0);
  return [...patterns].reverse().sort((a, b) => isFresh(b) - isFresh(a));
}

export function PatternsPanel(): ReactNode {
  const session = useSession();
  const order = useSessionState((state) => summariesPart.of(state).order);
  const { query, choices } = useSubject(PATTERN_FIELD);
  const scan = useAnswer('patterns', { query });
  const { patterns: found, others = 0, isEstimate = false, period } = scan.answer ?? {};
  const looksBack = found && !isEstimate && order === 'newest' && query.entry?.span?.since !== undefined;
  const entries = (found ?? []).reduce((sum, { count }) => sum + count, others);
  const earlier = useAnswer('newPatterns', looksBack ? { query } : undefined, entries);
  const fresh = useMemo(() => earlier.answer && new Set(earlier.answer), [earlier.answer]);
  const patterns = useMemo(() => inOrder(found ?? [], order, fresh), [found, order, fresh]);

  const orders = (
    <select
      className="field"
      aria-label="Order of the patterns"
      title="Newest: by when each is first seen, the latest first"
      value={order}
      onChange={({ target }) => summariesPart.set(session, { order: target.value as PatternOrder })}
    >
      <Options of={ORDERS} />
    </select>
  );
  return (
    <Panel title="Patterns" tools={orders}>
      <ScanLine scan={looksBack && !fresh ? earlier : scan} query={query} isEstimate={isEstimate}>
        {!found
          ? 'Reading'
          : `${plural(patterns.length, 'pattern')} in ${showCount(entries, isEstimate)} ${entries === 1 ? 'entry' : 'entries'}`}
        {looksBack && (fresh ? `, ${plural(fresh.size, 'pattern')} new` : ', not yet compared with earlier ones')}
      </ScanLine>
      {others > 0 && (
        <p className="limited">{showCount(others, isEstimate)} entries are of further kinds, too many to list.</p>
      )}
      {patterns.length > 0 && (
        <List
          aria-label="Patterns"
          onKeyDown={moveByArrows}
          rowComponent={PatternRow}
          rowCount={patterns.length}
          rowHeight={period ? ROW_HEIGHT.timed : ROW_HEIGHT.untimed}
          rowProps={{ patterns, choices, isEstimate, fresh }}
        />
      )}
    </Panel>
  );
}
