import type { ReactNode } from 'react';
import { Boundary } from '../../base/boundary';
import { PaneContext } from '../pane/context';
import type { Pane } from '../pane/pane';
import { OverviewStrip } from '../scrollbar/overview-strip';
import { Scrollbar } from '../scrollbar/scrollbar';
import { SideScrollbar } from '../scrollbar/side-scrollbar';
import { Viewport } from './viewport';

/** A pane on screen: its rows and its scrollbars. The children lie over them. */
export function TextPane({ pane, children }: { pane: Pane; children?: ReactNode }): ReactNode {
  return (
    <PaneContext value={pane}>
      <div className="pane">
        <Viewport />
        <Boundary part="The sideways scrollbar">
          <SideScrollbar />
        </Boundary>
        <Boundary part="The overview strip">
          <OverviewStrip />
        </Boundary>
        <Boundary part="The scrollbar">
          <Scrollbar />
        </Boundary>
        {children}
      </div>
    </PaneContext>
  );
}
