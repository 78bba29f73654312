import { useMemo } from 'react';
import type { Scale } from '../scroller/scale';
import { watchScan } from '../session/watch-scan';
import { whenChanged } from '../session/when-changed';
import { usePaneState, useSessionState } from './context';
import type { Pane } from './pane';
import { shownFloor, viewOf } from './views';

const scaleFrom = (quantiles: Scale | undefined, floor: number, size: number): Scale =>
  quantiles?.length ? quantiles : [floor, size];

export function scaleOf({ session, get }: Pane): Scale {
  return scaleFrom(get().scan?.status?.quantiles, shownFloor(session.get()), session.get().file.size);
}

export function useScale(): Scale {
  const quantiles = usePaneState(({ scan }) => scan?.status?.quantiles);
  const floor = useSessionState(shownFloor);
  const size = useSessionState(({ file }) => file.size);
  return useMemo(() => scaleFrom(quantiles, floor, size), [quantiles, floor, size]);
}

/** Keeps the pane's `scan` up to date. */
export function trackScale(pane: Pane): void {
  const { session } = pane;
  whenChanged(
    pane,
    ({ area }) => {
      const { generation, log } = session.get().file;
      const view = viewOf(pane);
      return area && view.kind === 'filtered' ? { query: view.query, generation, log } : undefined;
    },
    (wanted, signal) => {
      pane.set({ scan: undefined });
      if (wanted) watchScan(session, { query: wanted.query, quantiles: true }, signal, (scan) => pane.set({ scan }));
    },
    [session.store],
  );
}
