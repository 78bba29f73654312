import type { ReactNode } from 'react';
import { runCommand } from '../../base/commands';
import { Banner } from '../../base/controls/banner';
import { useSession, useSessionState } from '../../view/pane/context';
import { statePart } from '../../view/session/state-part';

const offer = statePart({ dismissed: false });

export function BinaryNotice(): ReactNode {
  const session = useSession();
  const due = useSessionState((state) => state.file.format.binary && !state.options.hex && !offer.of(state).dismissed);
  return (
    due && (
      <Banner
        actions={{ 'Show as hex': () => runCommand('hex') }}
        onDismiss={() => offer.set(session, { dismissed: true })}
      >
        This looks like a binary file.
      </Banner>
    )
  );
}
