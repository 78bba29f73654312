import { useSyncExternalStore, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { formatCount, formatEstimate, formatSize, plural } from '#shared/quantities';
import { call } from '../../base/client';
import { runCommand } from '../../base/commands';
import { shortcutOf } from '../../base/keys';
import { report } from '../../base/toast';
import { usePane, usePaneState, useSession, useSessionState } from '../../view/pane/context';
import { estimateLine } from '../../view/pane/gutter';
import type { Pane } from '../../view/pane/pane';
import { isFiltered } from '../../view/pane/views';
import { rowAt } from '../../view/scroller/on-screen';
import { here, selectionOf } from '../../view/selection/selection';
import { FailedParts } from '../diagnostics/failed-parts';
import { Pieces } from './pieces';
import './status-bar.css';

function describePlace(pane: Pane): string {
  const { file } = pane.session.get();
  const frame = pane.scroller.frame.getState();
  const offset = Math.min(here(pane), file.size);
  const row = rowAt(frame, offset);
  const line = row?.line === undefined ? estimateLine(offset, file, frame.window?.rows ?? []) : formatCount(row.line);
  const atEnd = row !== undefined && row.end >= file.size && row.offset > 0;
  const percent = atEnd ? 100 : Number(((offset / Math.max(1, file.size)) * 100).toFixed(1));
  const parts = [`${percent}%`, `byte ${formatCount(offset)}`];
  return [...(row && !row.hex ? [`Line ${line}`] : []), ...parts].join(' · ');
}

function Place(): ReactNode {
  const pane = usePane();
  const { frame } = pane.scroller;
  const subscribe = (listener: () => void): (() => void) => {
    // While a jump is on its way, the place of the rows on screen stands.
    const whenLanded = (): void => void (frame.getState().jumping || listener());
    const stops = [pane.session.store, pane.store, frame].map((store) => store.subscribe(whenLanded));
    return () => stops.forEach((stop) => stop());
  };
  const place = useSyncExternalStore(subscribe, () => describePlace(pane));
  return (
    <button title={`Go to… (${shortcutOf('goTo')})`} onClick={() => runCommand('goTo')}>
      {place}
    </button>
  );
}

/** A scan or an unpacking that is under way, with the button that stops it. */
function Progress(): ReactNode {
  const tab = useSession().tab.id;
  const { loading, unpacked, indexed, running, painted } = useSessionState(
    useShallow(({ file, painted }) => ({
      loading: file.loading !== undefined,
      unpacked: file.loading?.progress,
      indexed: file.index.progress,
      running: file.index.running,
      painted,
    })),
  );
  if (loading) {
    return (
      <button title="Stop reading" onClick={() => void call('setLoading', { tab, loading: false }).catch(report)}>
        {unpacked === undefined ? 'Reading the pipe' : `Unpacking ${Math.floor(unpacked * 100)}%`}
        {unpacked !== undefined && <progress aria-hidden value={unpacked} />}
      </button>
    );
  }
  return (
    painted &&
    indexed < 1 && (
      <button
        className="late"
        title={running ? 'Pause counting lines' : 'Go on counting lines'}
        onClick={() => void call('setIndexing', { tab, indexing: !running }).catch(report)}
      >
        {running ? 'Indexing' : 'Index paused at'} {Math.floor(indexed * 100)}%
        <progress aria-hidden value={indexed} />
      </button>
    )
  );
}

function Selected(): ReactNode {
  const pane = usePane();
  const selection = usePaneState(useShallow(selectionOf));
  const filtered = useSessionState((state) => selection && isFiltered(pane, state));
  if (!selection) return null;
  const bytes = selection.end - selection.start;
  return (
    <span title={plural(bytes, 'byte')}>
      {filtered ? `Selection spans ${formatSize(bytes)}` : `${formatSize(bytes)} selected`}
    </span>
  );
}

export function StatusBar(): ReactNode {
  const { size, lines } = useSessionState(
    useShallow((state) => {
      const { lines, progress } = state.file.index;
      return {
        size: state.file.size,
        lines: lines === undefined ? '' : progress === 1 ? plural(lines, 'line') : `${formatEstimate(lines)} lines`,
      };
    }),
  );
  return (
    <div className="status-bar" data-testid="status" role="group" aria-label="Status">
      <Place />
      <Selected />
      <span className="spacer" />
      <FailedParts />
      <Progress />
      <Pieces slot="status" />
      {lines && <span>{lines}</span>}
      <span title={plural(size, 'byte')}>{formatSize(size)}</span>
      <Pieces slot="statusEnd" />
    </div>
  );
}
