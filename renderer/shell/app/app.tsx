import { useEffect, type ReactNode } from 'react';
import { Boundary } from '../../base/boundary';
import { call, useConnection } from '../../base/client';
import { Banner } from '../../base/controls/banner';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { PaneContext } from '../../view/pane/context';
import { FilePage } from '../file-page/file-page';
import { useOpenTabs } from '../tabs/open-tabs';
import { UnreadyTab } from '../tabs/unready-tab';
import { MERGE_FROM, useDrop } from './drop';
import { FailedPartsAlone } from '../diagnostics/failed-parts';
import { InternalErrorBanner } from '../diagnostics/internal-error';
import { Overlays } from './overlays';
import { Toolbar } from './toolbar';
import { Welcome } from './welcome';
import './app.css';

function DropTargets(): ReactNode {
  const { files, merges } = useDrop();
  if (files < 2) return files > 0 && <div className="drop-target">Drop to open</div>;
  const share = `${(1 - MERGE_FROM) * 100}vh`;
  return (
    <>
      <div className={merges ? 'drop-target idle' : 'drop-target'} style={{ bottom: share }}>
        Drop to open {files} tabs
      </div>
      <div className={merges ? 'drop-target' : 'drop-target idle'} style={{ top: `calc(100% - ${share} + 10px)` }}>
        Drop here to merge them by time
      </div>
    </>
  );
}

export function App(): ReactNode {
  const loaded = useWorkspace((state) => state.loaded);
  const tab = useWorkspace((state) => state.tabs.find(({ id }) => id === state.activeTab));
  const main = useOpenTabs((tabs) => tab && tabs[tab.id]?.main);
  const warning = useWorkspace((state) => state.warning);
  const lost = useConnection((state) => state.lost);
  const title = tab ? `${tab.name} – Fathom` : 'Fathom';
  useEffect(() => void (document.title = title), [title]);

  return (
    <PaneContext value={main}>
      <Toolbar />
      <main>
        {lost && <Banner tone="failure">The connection to Fathom was lost. Trying again…</Banner>}
        {warning && (
          <Banner tone="failure" onDismiss={() => void call('dismissWarning', {}).catch(report)}>
            {warning}
          </Banner>
        )}
        <InternalErrorBanner />
        {tab && <h1 className="unseen">{tab.name}</h1>}
        <Boundary key={tab?.id} part="This tab" fallback={<FailedPartsAlone />}>
          {main ? <FilePage /> : tab ? <UnreadyTab tab={tab} /> : loaded && <Welcome />}
        </Boundary>
        <DropTargets />
        <Overlays />
      </main>
    </PaneContext>
  );
}
