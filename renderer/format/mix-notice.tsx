import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { describeMix } from '#shared/text/format';
import { Banner } from '../controls/banner';
import { useSession, useSessionState } from '../session/hooks';
import { chooseEncoding } from './choose-encoding';
import { encodingLabel } from './encoding-options';

/** A file in two encodings can be read in only one at a time. */
export function MixNotice(): ReactNode {
  const session = useSession();
  const { encoding, other, odd, dismissed } = useSessionState(
    useShallow(({ file: { format }, dismissed }) => ({
      encoding: format.encoding,
      other: format.mixedWith?.encoding,
      odd: format.mixedWith?.odd,
      dismissed,
    })),
  );
  if (!other || other === dismissed.mix) return null;
  return (
    <Banner
      actions={{ [`Read as ${encodingLabel(other)}`]: () => chooseEncoding(session, other, odd) }}
      onDismiss={() => session.set({ dismissed: { ...dismissed, mix: other } })}
    >
      {describeMix(session.tab.name, encodingLabel(encoding), encodingLabel(other))}
    </Banner>
  );
}
