import { useSyncExternalStore, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { formatCount, formatEstimate, formatSize, plural } from '#shared/quantities';
import { call } from '../api/client';
import { report } from '../app/toast';
import { runCommand } from '../commands/actions';
import { shortcutOf } from '../commands/keys';
import { viewOf } from '../filters/queries';
import { FormatStatus } from '../format/format-status';
import { here, selectionOf } from '../selection/selection';
import { useSession, useSessionState } from '../session/hooks';
import { setOptions, type Session } from '../session/session';
import { estimateLine } from '../viewport/gutter';
import { rowAt } from '../viewport/on-screen';
import './status-bar.css';

function describePlace(session: Session): string {
  const { file } = session.get();
  const frame = session.scroller.frame.getState();
  const offset = Math.min(here(session), file.size);
  const row = rowAt(frame, offset);
  const line = row?.line === undefined ? estimateLine(offset, file, frame.window?.rows ?? []) : formatCount(row.line);
  const atEnd = row !== undefined && row.end >= file.size && row.offset > 0;
  const percent = atEnd ? 100 : Number(((offset / Math.max(1, file.size)) * 100).toFixed(1));
  const parts = [`${percent}%`, `byte ${formatCount(offset)}`];
  return [...(row && !row.hex ? [`Line ${line}`] : []), ...parts].join(' · ');
}

function Place(): ReactNode {
  const session = useSession();
  const subscribe = (listener: () => void): (() => void) => {
    // While a jump is on its way, the place of the rows on screen stands.
    const whenLanded = (): void => void (session.scroller.frame.getState().jumping || listener());
    const stops = [session.store.subscribe(whenLanded), session.scroller.frame.subscribe(whenLanded)];
    return () => stops.forEach((stop) => stop());
  };
  const place = useSyncExternalStore(subscribe, () => describePlace(session));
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

function DateOrder(): ReactNode {
  const session = useSession();
  const clock = useSessionState((state) => state.timeline?.clock);
  const chosen = useSessionState((state) => state.options.dayFirst !== undefined);
  if (!clock || !(clock.ambiguous || chosen)) return null;
  return (
    <button
      title="The dates could be read either way. Click to switch."
      onClick={() => setOptions(session, { dayFirst: !clock.dayFirst })}
    >
      {clock.dayFirst ? 'Day/month' : 'Month/day'}
      {chosen ? '' : ' assumed'}
    </button>
  );
}

export function StatusBar(): ReactNode {
  const { selected, filtered, rate, size, lines } = useSessionState(
    useShallow((state) => {
      const selection = selectionOf(state);
      const { lines, progress } = state.file.index;
      return {
        selected: selection && selection.end - selection.start,
        filtered: selection !== undefined && viewOf(state).kind === 'filtered',
        rate: state.linesPerSecond,
        size: state.file.size,
        lines: lines === undefined ? '' : progress === 1 ? plural(lines, 'line') : `${formatEstimate(lines)} lines`,
      };
    }),
  );
  return (
    <div className="status-bar" data-testid="status" role="group" aria-label="Status">
      <Place />
      {selected && (
        <span title={plural(selected, 'byte')}>
          {filtered ? `Selection spans ${formatSize(selected)}` : `${formatSize(selected)} selected`}
        </span>
      )}
      <span className="spacer" />
      <Progress />
      {rate > 0 && <span>{rate < 10 ? rate.toFixed(1) : formatCount(rate)} lines/s</span>}
      <DateOrder />
      {lines && <span>{lines}</span>}
      <span title={plural(size, 'byte')}>{formatSize(size)}</span>
      <FormatStatus />
    </div>
  );
}
