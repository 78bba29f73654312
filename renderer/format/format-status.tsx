import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { call } from '../api/client';
import { focusText } from '../app/overlay';
import { report } from '../app/toast';
import { runCommand } from '../commands/actions';
import { useSession, useSessionState } from '../session/hooks';
import { EncodingOptions, encodingLabel } from './encoding-options';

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
  const choose = (chosen: string): void => {
    const choice = { ...session.get().file.choice, encoding: chosen || undefined };
    call('setFormat', { tab: session.tab.id, choice }).catch(report);
  };
  return (
    <>
      <label title={evidence === 'guess' ? 'This encoding is a guess. Click to change it.' : 'Change the encoding'}>
        {encodingLabel(encoding)}
        {evidence === 'guess' && ' (guess)'}
        {painted && (
          <select
            aria-label="Encoding"
            value={evidence === 'chosen' ? encoding : ''}
            onChange={({ target }) => choose(target.value)}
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
