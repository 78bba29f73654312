import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { runCommand } from '../../base/commands';
import { EncodingOptions, encodingLabel } from '../../base/controls/encoding-options';
import { focusText } from '../../base/overlay';
import { useSession, useSessionState } from '../../view/pane/context';
import { chooseEncoding } from './choose-encoding';
import { mayChooseFormat } from './own-format';

/** The encoding and the line ending in the status bar, each a way to change it. */
export function FormatStatus(): ReactNode {
  const session = useSession();
  const { encoding, evidence, endingName, painted } = useSessionState(
    useShallow(({ file: { format }, painted }) => ({
      encoding: format.encoding,
      evidence: format.evidence,
      endingName: format.endingName,
      painted,
    })),
  );
  return (
    <>
      <label title={evidence === 'guess' ? 'This encoding is a guess. Click to change it.' : 'Change the encoding'}>
        {encodingLabel(encoding)}
        {evidence === 'guess' && ' (guess)'}
        {painted && (
          <select
            aria-label="Encoding"
            value={evidence === 'chosen' ? encoding : ''}
            onChange={({ target }) => mayChooseFormat(session) && chooseEncoding(session, target.value || undefined)}
            onKeyDown={({ key }) => key === 'Escape' && focusText()}
          >
            <EncodingOptions none="Detect" />
          </select>
        )}
      </label>
      <button title="Change the line ending" onClick={() => runCommand('format')}>
        {/^(cr|lf|crlf)$/.test(endingName) ? endingName.toUpperCase() : endingName.slice(0, 24)}
      </button>
    </>
  );
}
