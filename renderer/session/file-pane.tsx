import type { ReactNode } from 'react';
import { useExtras } from '../app/use-extras';
import { ColumnHeader } from '../columns/column-header';
import { Ruler } from '../columns/ruler';
import { FilterBar } from '../filters/filter-bar';
import { FindBar } from '../find/find-bar';
import { ResumeButton } from '../follow/resume-button';
import { OverviewStrip } from '../scrollbar/overview-strip';
import { Scrollbar } from '../scrollbar/scrollbar';
import { SideScrollbar } from '../scrollbar/side-scrollbar';
import { StatusBar } from '../status/status-bar';
import { TimelineStrip } from '../timeline/timeline-strip';
import { Viewport } from '../viewport/viewport';
import { useSessionState } from './hooks';
import { Notices } from './notices';
import { TaskList } from './task-list';
import './file-pane.css';

function SidePanel(): ReactNode {
  const panel = useSessionState((state) => state.panel);
  const Panel = useExtras((extras) => panel && (panel === 'details' ? extras.DetailsPanel : extras.BookmarkList));
  return Panel && <Panel />;
}

/** Everything that belongs to the tab in front. */
export function FilePane(): ReactNode {
  return (
    <>
      <FindBar />
      <FilterBar />
      <div className="pane">
        <div className="pane-text">
          <Ruler />
          <ColumnHeader />
          <div className="pane-rows">
            <Viewport />
            <SideScrollbar />
            <OverviewStrip />
            <Scrollbar />
            <ResumeButton />
            <TaskList />
          </div>
        </div>
        <SidePanel />
      </div>
      <Notices />
      <TimelineStrip />
      <StatusBar />
    </>
  );
}
