import type { ReactNode } from 'react';
import { formatSize } from '#shared/quantities';
import { call } from '../../base/client';
import { runCommand } from '../../base/commands';
import { Banner } from '../../base/controls/banner';
import { useSessionState } from '../../view/pane/context';
import type { Pane } from '../../view/pane/pane';
import { WHOLE_TEXT, shownFloor } from '../../view/pane/views';
import { placeCaret } from '../../view/selection/selection';
import { setFollowing } from '../follow/follow';

/** Hides the lines that are there so far. One that is still being written stays. */
export async function clearView(pane: Pane): Promise<void> {
  const { session } = pane;
  const { size } = session.get().file;
  const { rows } = await call('rows', { tab: session.tab.id, view: WHOLE_TEXT, offset: size, before: 1, after: 0 });
  const [last] = rows;
  session.set({ floor: last ? (last.ending ? last.end : last.offset) : 0 });
  placeCaret(pane, undefined);
  setFollowing(pane, true);
}

export function ClearedNotice(): ReactNode {
  const floor = useSessionState(shownFloor);
  return (
    floor > 0 && (
      <Banner actions={{ 'Show them': () => runCommand('unclearView') }}>
        The lines of the first {formatSize(floor)} are hidden. The file is untouched.
      </Banner>
    )
  );
}
