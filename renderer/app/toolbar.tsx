import {
  ArrowDownToLine,
  Bookmark,
  Command,
  Crosshair,
  ListFilter,
  PanelRight,
  Search,
  Table2,
  TriangleAlert,
  WrapText,
} from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { CommandButton } from '../commands/command-button';
import { SessionContext, useSessionState } from '../session/hooks';
import { TabStrip } from '../tabs/tab-strip';

function FileTools(): ReactNode {
  const on = useSessionState(
    useShallow(({ options, find, filterBar, panel }) => ({
      find: find.open,
      filter: filterBar,
      warnings: options.filtered && options.filterSet.level !== undefined,
      wrap: options.wrap && !options.columns && !options.hex,
      columns: options.columns !== undefined,
      follow: options.follow,
      panel,
    })),
  );
  return (
    <>
      <CommandButton command="goTo" icon={Crosshair} />
      <CommandButton command="find" icon={Search} pressed={on.find} />
      <CommandButton command="filter" icon={ListFilter} pressed={on.filter} />
      <CommandButton command="toggleWarnings" icon={TriangleAlert} pressed={on.warnings} />
      <span className="divider" />
      <CommandButton command="wrap" icon={WrapText} pressed={on.wrap} />
      <CommandButton command="columns" icon={Table2} pressed={on.columns} />
      <CommandButton command="bookmarks" icon={Bookmark} pressed={on.panel === 'bookmarks'} />
      <CommandButton command="details" icon={PanelRight} pressed={on.panel === 'details'} />
      <span className="divider" />
      <CommandButton command="follow" icon={ArrowDownToLine} pressed={on.follow} labelled />
    </>
  );
}

export function Toolbar(): ReactNode {
  const session = useContext(SessionContext);
  return (
    <header className="toolbar">
      <TabStrip />
      {session && <FileTools />}
      <CommandButton command="palette" icon={Command} />
    </header>
  );
}
