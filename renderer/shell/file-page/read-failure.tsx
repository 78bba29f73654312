import type { ReactNode } from 'react';
import { call } from '../../base/client';
import { Banner } from '../../base/controls/banner';
import { report } from '../../base/toast';
import { useFrame, usePane, useSessionState } from '../../view/pane/context';

/** Why the rows or the index could not be read. */
export function ReadFailure(): ReactNode {
  const { session, scroller } = usePane();
  const ofRows = useFrame((frame) => frame.failure);
  const ofIndex = useSessionState(({ file }) => file.index.failure);
  const failure = ofRows ?? ofIndex;
  const retry = (): void => {
    scroller.refresh();
    call('setIndexing', { tab: session.tab.id, indexing: true }).catch(report);
  };
  return (
    failure && (
      <Banner tone="failure" actions={{ 'Try again': retry }}>
        {failure}
      </Banner>
    )
  );
}
