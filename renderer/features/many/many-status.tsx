import { useEffect, useState, useSyncExternalStore, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Result } from '#shared/api/results';
import { formatCount, plural } from '#shared/quantities';
import { callThroughChanges } from '../../base/client';
import { runCommand } from '../../base/commands';
import { shortcutOf } from '../../base/keys';
import { usePane, useSessionState } from '../../view/pane/context';
import { here } from '../../view/selection/selection';

/** Scrolling changes the place with every frame, so the file's own line is asked for when it pauses. */
const PAUSE_MS = 60;

/** The file that the current line comes from, and its number there. */
function Origin(): ReactNode {
  const pane = usePane();
  const subscribe = (listener: () => void): (() => void) => {
    const stops = [pane.store, pane.scroller.frame].map((store) => store.subscribe(listener));
    return () => stops.forEach((stop) => stop());
  };
  const offset = useSyncExternalStore(subscribe, () => here(pane));
  const known = useSessionState(({ file }) => [file.generation, file.many?.revision, file.index.progress === 1].join());
  const [origin, setOrigin] = useState<Result<'origin'>>();
  useEffect(() => {
    const controller = new AbortController();
    // A file that cannot be read says so where its rows should be.
    const ask = (): void =>
      void callThroughChanges('origin', { tab: pane.session.tab.id, offset }, controller.signal).then(
        setOrigin,
        () => undefined,
      );
    const timer = setTimeout(ask, PAUSE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [pane, offset, known]);
  return (
    origin && (
      <button
        className="origin"
        title={`Show in ${origin.path ?? 'its file'} (${shortcutOf('showInFile')})`}
        onClick={() => runCommand('showInFile')}
      >
        <span>{origin.name}</span>
        {origin.line !== undefined && `line ${formatCount(origin.line)}`}
      </button>
    )
  );
}

export function OriginStatus(): ReactNode {
  return useSessionState(({ file }) => file.many !== undefined) && <Origin />;
}

/** How many files there are, or for one file, the offer of its rotated parts. */
export function ManyStatus(): ReactNode {
  const { siblings, files, problems, guesses } = useSessionState(
    useShallow(({ file: { siblings, many } }) => ({
      siblings,
      files: many?.files,
      problems: many?.problems,
      guesses: many?.guesses,
    })),
  );
  if (files !== undefined) {
    return (
      <button title={`Files in this tab (${shortcutOf('sources')})`} onClick={() => runCommand('sources')}>
        {plural(files, 'file')}
        {problems! > 0 && <span className="limited">{formatCount(problems!)} left out</span>}
        {guesses! > 0 && <span className="limited">times assumed</span>}
      </button>
    );
  }
  return (
    siblings && (
      <button
        className="offer"
        title="Show them with this file as one text, oldest first"
        onClick={() => runCommand('showRotated')}
      >
        Add {plural(siblings, 'rotated part')}
      </button>
    )
  );
}
