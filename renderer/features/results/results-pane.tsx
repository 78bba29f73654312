import { Download, X } from 'lucide-react';
import { useLayoutEffect, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { plural } from '#shared/quantities';
import { clamp } from '#shared/range';
import { runCommand } from '../../base/commands';
import { drag } from '../../base/controls/drag';
import { IconButton } from '../../base/controls/icon-button';
import { ScanProgress } from '../../base/controls/scan-progress';
import { shortcutOf } from '../../base/keys';
import { focusText } from '../../base/overlay';
import { useSession, useSessionState } from '../../view/pane/context';
import { focusPane } from '../../view/pane/focus';
import type { Pane } from '../../view/pane/pane';
import { setOptions } from '../../view/session/session';
import { TextPane } from '../../view/viewport/text-pane';
import { bookmarksPart } from '../bookmarks/bookmarks';
import { openExport } from '../export/open-export';
import { listedBy } from './listing';
import { RESULTS_ID, resultsPart } from './results';
import './results.css';

const SHARE = { least: 0.1, usual: 0.35, most: 0.85, step: 0.05 };

function Divider({ share }: { share: number }): ReactNode {
  const session = useSession();
  const resize = (next: number): void => setOptions(session, { resultsShare: clamp(next, SHARE.least, SHARE.most) });
  const press = (event: PointerEvent): void => {
    const { height } = event.currentTarget.closest('.texts')!.getBoundingClientRect();
    drag(event, ({ clientY }) => resize(share + (event.clientY - clientY) / height));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    resize(share + (event.key === 'ArrowUp' ? SHARE.step : -SHARE.step));
  };
  return (
    <div
      role="separator"
      aria-label="Height of the results"
      aria-valuenow={Math.round(share * 100)}
      tabIndex={0}
      onPointerDown={press}
      onMouseDown={(event) => event.preventDefault()}
      onKeyDown={onKeyDown}
    />
  );
}

function Summary({ pane }: { pane: Pane }): ReactNode {
  const scan = useStore(pane.store, (state) => state.scan);
  const by = useSessionState(listedBy);
  const bookmarks = useSessionState((state) => bookmarksPart.of(state).placed.length);
  const lines = by && scan?.status && plural(scan.status.count, by === 'search' ? 'matching line' : 'filtered line');
  return (
    <ScanProgress {...(by && scan)}>
      {[lines, bookmarks > 0 && plural(bookmarks, 'bookmark')].filter(Boolean).join(' · ')}
    </ScanProgress>
  );
}

function Results({ pane }: { pane: Pane }): ReactNode {
  const share = useSessionState(({ options }) => clamp(options.resultsShare ?? SHARE.usual, SHARE.least, SHARE.most));
  const summoned = useSessionState((state) => state.summoned === RESULTS_ID);
  useLayoutEffect(() => {
    if (!summoned) return;
    focusPane(pane);
    pane.session.set({ summoned: undefined });
  }, [pane, summoned]);
  // The keyboard must not be lost with the pane.
  useLayoutEffect(() => () => queueMicrotask(() => document.activeElement === document.body && focusText()), []);
  return (
    <section className="results" aria-label="Results pane" style={{ flexBasis: `${share * 100}%` }}>
      <header>
        <Divider share={share} />
        <h2>Results</h2>
        <Summary pane={pane} />
        <span className="spacer" />
        <IconButton icon={Download} label="Export the results" onClick={() => openExport({ pane })} />
        <IconButton
          icon={X}
          label="Close the results"
          keys={shortcutOf('results')}
          onClick={() => runCommand('results')}
        />
      </header>
      <TextPane pane={pane} />
    </section>
  );
}

/** The search's hits, or else the filters' lines, and the bookmarks: a second text under the first. */
export function ResultsPane(): ReactNode {
  const pane = useSessionState((state) => resultsPart.of(state).pane);
  return pane && <Results pane={pane} />;
}
