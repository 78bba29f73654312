import type { ReactNode } from 'react';
import { useSession, useSessionState } from '../../view/pane/context';
import { setOptions } from '../../view/session/session';
import { timelineOf } from './timeline';

export function DateOrder(): ReactNode {
  const session = useSession();
  const clock = useSessionState((state) => timelineOf(state)?.clock);
  const chosen = useSessionState((state) => state.options.dayFirst !== undefined);
  if (!clock || !(clock.ambiguous || chosen)) return null;
  return (
    <button
      title="The dates could be read either way. Click to switch."
      onClick={() => setOptions(session, { dayFirst: !clock.dayFirst })}
    >
      {clock.dayFirst ? 'Day/month' : 'Month/day'}
      {chosen ? '' : ' assumed'}
    </button>
  );
}
