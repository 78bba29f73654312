import { useLayoutEffect, type ReactNode } from 'react';
import { focusText } from '../../base/overlay';
import { usePane, useSessionState } from '../../view/pane/context';
import { TextPane } from '../../view/viewport/text-pane';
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
            <TaskList />
          </TextPane>
          <Pieces slot="secondText" />
        </div>
        {Panel && <Panel />}
      </div>
      <ReadFailure />
      <Pieces slot="notice" />
      <Pieces slot="underText" />
      <StatusBar />
    </>
  );
}
