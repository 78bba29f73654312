import { useEffect, type ReactNode } from 'react';
import { call, useConnection } from '../api/client';
import { Banner } from '../controls/banner';
import { FilePane } from '../session/file-pane';
import { SessionContext } from '../session/hooks';
import { useOpenTabs } from '../tabs/open-tabs';
import { UnreadyTab } from '../tabs/unready-tab';
import { useDrop } from './drop';
import { Overlays } from './overlays';
import { report } from './toast';
import { Toolbar } from './toolbar';
import { Welcome } from './welcome';
import { useWorkspace } from './workspace';
import './app.css';

export function App(): ReactNode {
  const loaded = useWorkspace((state) => state.loaded);
  const tab = useWorkspace((state) => state.tabs.find(({ id }) => id === state.activeTab));
  const session = useOpenTabs((tabs) => tab && tabs[tab.id]?.session);
  const warning = useWorkspace((state) => state.warning);
  const lost = useConnection((state) => state.lost);
  const hovering = useDrop((state) => state.hovering);
  const title = tab ? `${tab.name} – Fathom` : 'Fathom';
  useEffect(() => void (document.title = title), [title]);

  return (
    <SessionContext value={session}>
      <Toolbar />
      <main>
        {lost && <Banner tone="failure">The connection to Fathom was lost. Trying again…</Banner>}
        {warning && (
          <Banner tone="failure" onDismiss={() => void call('dismissWarning', {}).catch(report)}>
            {warning}
          </Banner>
        )}
        {tab && <h1 className="unseen">{tab.name}</h1>}
        {session ? <FilePane key={session.tab.id} /> : tab ? <UnreadyTab tab={tab} /> : loaded && <Welcome />}
        {hovering && <div className="drop-target">Drop to open</div>}
        <Overlays />
      </main>
    </SessionContext>
  );
}
