import { useLayoutEffect, type ReactNode } from 'react';
import { Boundary } from '../../base/boundary';
import { focusText } from '../../base/overlay';
import { usePane, useSessionState } from '../../view/pane/context';
import { TextPane } from '../../view/viewport/text-pane';
import { FailedPartsAlone } from '../diagnostics/failed-parts';
import { Pieces } from './pieces';
import { ReadFailure } from './read-failure';
import { StatusBar } from './status-bar';
import { TaskList } from './task-list';
import './file-page.css';

/** Everything that belongs to the tab in front. Banners take their room from the bottom, so the text does not move. */
export function FilePage(): ReactNode {
  const main = usePane();
  const Panel = useSessionState((state) => state.panel);
  useLayoutEffect(focusText, []);
  return (
    <>
      <Pieces slot="bar" />
      <div className="beside-panel">
        <div className="texts">
          <Pieces slot="aboveText" />
          <TextPane pane={main}>
            <Pieces slot="overText" />
            <Boundary part="The list of tasks">
              <TaskList />
            </Boundary>
          </TextPane>
          <Pieces slot="secondText" />
        </div>
        {Panel && (
          <Boundary part="The panel" close={() => main.session.set({ panel: undefined })}>
            <Panel />
          </Boundary>
        )}
      </div>
      <ReadFailure />
      <Pieces slot="notice" />
      <Pieces slot="underText" />
      <Boundary part="The status bar" fallback={<FailedPartsAlone />}>
        <StatusBar />
      </Boundary>
    </>
  );
}
