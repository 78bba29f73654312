import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { describeMix } from '#shared/text/format';
import { Banner } from '../../base/controls/banner';
import { encodingLabel } from '../../base/controls/encoding-options';
import { useSession, useSessionState } from '../../view/pane/context';
import { statePart } from '../../view/session/state-part';
import { chooseEncoding } from './choose-encoding';

/** `dismissed` is the other encoding of the notice that the user closed. */
const mixPart = statePart<{ dismissed?: string }>({});

/** A file in two encodings can be read in only one at a time. */
export function MixNotice(): ReactNode {
  const session = useSession();
  const dismissed = useSessionState((state) => mixPart.of(state).dismissed);
  const { encoding, other, odd } = useSessionState(
    useShallow(({ file: { format } }) => ({
      encoding: format.encoding,
      other: format.mixedWith?.encoding,
      odd: format.mixedWith?.odd,
    })),
  );
  if (!other || other === dismissed) return null;
  return (
    <Banner
      actions={{ [`Read as ${encodingLabel(other)}`]: () => chooseEncoding(session, other, odd) }}
      onDismiss={() => mixPart.set(session, { dismissed: other })}
    >
      {describeMix(session.tab.name, encodingLabel(encoding), encodingLabel(other))}
    </Banner>
  );
}
