import { useEffect, useMemo, useRef, useState } from 'react';
import type { Query } from '#shared/api/query';
import { watchScan } from '../session/watch-scan';
import { usePane, useSessionState } from './context';
import { askHooks } from './pane';

/** The edges move with each growth of the file, and are followed at this pace. */
const EDGES_MS = 300;

/** How many hits lie between each two of some rising offsets. */
export interface Hits {
  edges: readonly number[];
  spread: readonly number[];
}

/** The latest value, but no sooner than `ms` after the one before. */
function usePaced<T>(value: T, ms: number): T {
  const [paced, setPaced] = useState(value);
  const changedAt = useRef(0);
  useEffect(() => {
    const take = (): void => {
      changedAt.current = Date.now();
      setPaced(value);
    };
    const timer = value === paced ? undefined : setTimeout(take, Math.max(0, changedAt.current + ms - Date.now()));
    return () => clearTimeout(timer);
  }, [value, paced, ms]);
  return paced;
}

/**
 * The hits of a pane's hooks, as their scan goes on.
 * @param edges The same array for as long as it holds.
 * @param unless The JSON of a query whose hits are not worth showing.
 */
export function useHits(edges: readonly number[], unless?: string): Hits | undefined {
  const pane = usePane();
  const key = useSessionState((state) => {
    const query = JSON.stringify(askHooks(pane, ({ hits }) => hits?.query(pane, state)));
    return query !== unless && query;
  });
  const content = useSessionState(({ file }) => key && JSON.stringify([file.generation, file.log]));
  const query = useMemo(() => key && content && (JSON.parse(key) as Query), [key, content]);
  const paced = usePaced(edges, EDGES_MS);
  const [hits, setHits] = useState<Hits & { query: Query }>();
  useEffect(() => {
    if (!query) return;
    const watch = new AbortController();
    // Whoever owns the query reports a failure of its scan.
    watchScan(pane.session, { query, edges: [...paced] }, watch.signal, ({ status }) =>
      setHits(status && { query, edges: paced, spread: status.spread! }),
    );
    return () => watch.abort();
  }, [pane, query, paced]);
  return hits?.query === query ? hits : undefined;
}
