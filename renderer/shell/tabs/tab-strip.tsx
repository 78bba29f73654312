import { Plus, X } from 'lucide-react';
import { useEffect, useRef, type DragEvent, type MouseEvent, type ReactNode } from 'react';
import type { TabInfo } from '#shared/api/results';
import { call } from '../../base/client';
import { menuItems } from '../../base/commands';
import { CommandButton } from '../../base/controls/command-button';
import { openMenu } from '../../base/controls/open-menu';
import { shortcutOf } from '../../base/keys';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { closeTab, useOpenTabs } from './open-tabs';
import './tabs.css';

const DRAG_TYPE = 'application/x-fathom-tab';

function Tab({ tab, index, active }: { tab: TabInfo; index: number; active: boolean }): ReactNode {
  const grown = useOpenTabs((tabs) => tabs[tab.id]?.grown);
  const element = useRef<HTMLButtonElement>(null);
  useEffect(
    () => void (active && element.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' })),
    [active, index],
  );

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
    const items = menuItems(['copyPath', 'showInFolder', 'separator', 'closeTab', 'reopenTab']);
    openMenu({ label: 'Tab', x: event.clientX, y: event.clientY, items });
  };

  return (
    <button
      ref={element}
      role="tab"
      className="tab"
      aria-selected={active}
      title={tab.path ?? tab.name}
      draggable
      onClick={() => void activate()}
      onAuxClick={(event) => event.button === 1 && close(event)}
      onContextMenu={(event) => void showMenu(event)}
      onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAG_TYPE, String(tab.id))}
      onDragOver={(event) => event.dataTransfer.types.includes(DRAG_TYPE) && event.preventDefault()}
      onDrop={drop}
    >
      {grown && <span className="tab-dot" role="img" aria-label="has new lines" />}
      <span className="tab-name">{tab.name}</span>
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
