import { BellRing, Plus, X } from 'lucide-react';
import { useEffect, useRef, type DragEvent, type MouseEvent, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { TabInfo } from '#shared/api/results';
import { call } from '../../base/client';
import { menuItems } from '../../base/commands';
import { CommandButton } from '../../base/controls/command-button';
import { openMenu } from '../../base/controls/open-menu';
import { shortcutOf } from '../../base/keys';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { FEATURES } from '../../features/feature';
import type { Session } from '../../view/session/session';
import { fullNameOf, tellingFolders } from './folders';
import { closeTab, useOpenTabs } from './open-tabs';
import './tabs.css';

const DRAG_TYPE = 'application/x-fathom-tab';

function TabMark({ session, grown }: { session: Session; grown?: boolean }): ReactNode {
  const alert = useStore(session.store, (state) => FEATURES.map(({ tabAlert }) => tabAlert?.(state)).find(Boolean));
  if (alert) return <BellRing className="tab-alert" size={13} role="img" aria-label={alert} />;
  return grown && <span className="tab-dot" role="img" aria-label="has new lines" />;
}

function Tab({ tab, index, active }: { tab: TabInfo; index: number; active: boolean }): ReactNode {
  const { main, grown } = useOpenTabs((tabs) => tabs[tab.id]) ?? {};
  const folders = useWorkspace(({ tabs }) => tellingFolders(tab, tabs));
  const element = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (!active) return;
    const observer = new ResizeObserver(() => element.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' }));
    for (const box of [element.current!, element.current!.parentElement!]) observer.observe(box);
    return () => observer.disconnect();
  }, [active, index]);

  const activate = (): Promise<void> => call('activateTab', { tab: tab.id }).catch(report);
  const close = (event: MouseEvent): void => {
    event.stopPropagation();
    closeTab(tab.id);
  };
  const drop = ({ dataTransfer }: DragEvent): void => {
    const dragged = dataTransfer.getData(DRAG_TYPE);
    if (dragged) call('moveTab', { tab: Number(dragged), index }).catch(report);
  };
  const showMenu = async (event: MouseEvent): Promise<void> => {
    event.preventDefault();
    await activate();
    const items = menuItems([
      'copyPath',
      'showInFolder',
      'separator',
      'mergeTabs',
      'searchTabs',
      'separator',
      'closeTab',
      'reopenTab',
    ]);
    openMenu({ label: 'Tab', x: event.clientX, y: event.clientY, items });
  };

  return (
    <button
      ref={element}
      role="tab"
      className="tab"
      aria-selected={active}
      title={(tab.many ?? 'set') === 'set' ? (fullNameOf(tab) ?? tab.name) : tab.name}
      draggable
      onClick={() => void activate()}
      onAuxClick={(event) => event.button === 1 && close(event)}
      onContextMenu={(event) => void showMenu(event)}
      onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAG_TYPE, String(tab.id))}
      onDragOver={(event) => event.dataTransfer.types.includes(DRAG_TYPE) && event.preventDefault()}
      onDrop={drop}
    >
      {main && <TabMark session={main.session} grown={grown} />}
      <span className="tab-name">{tab.name}</span>
      {folders && <span className="tab-folder">{folders}</span>}
      <span className="tab-close" aria-hidden title={`Close tab (${shortcutOf('closeTab')})`} onClick={close}>
        <X size={13} />
      </span>
    </button>
  );
}

export function TabStrip(): ReactNode {
  const tabs = useWorkspace((state) => state.tabs);
  const activeTab = useWorkspace((state) => state.activeTab);
  const host = useWorkspace((state) => state.host);
  return (
    <div className="tab-strip">
      {tabs.length > 0 && (
        <div role="tablist" aria-label="Open files" onWheel={(event) => event.currentTarget.scrollBy(event.deltaY, 0)}>
          {tabs.map((tab, index) => (
            <Tab key={tab.id} tab={tab} index={index} active={tab.id === activeTab} />
          ))}
        </div>
      )}
      {host === 'desktop' && <CommandButton command="open" icon={Plus} />}
    </div>
  );
}
