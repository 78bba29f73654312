import type { ReactNode } from 'react';
import { reloadPage, useFaults } from '../../base/faults';

/** It stays when the message has been dismissed, since the text may lack what these parts would do to it. */
export function FailedParts(): ReactNode {
  const parts = useFaults((faults) => faults.parts);
  return (
    parts.length > 0 && (
      <button className="problem" title="Reload the window" onClick={reloadPage}>
        Not working: {parts.join(', ')}
      </button>
    )
  );
}

/** Stands in for a part that has failed and has taken the status bar with it. */
export function FailedPartsAlone(): ReactNode {
  return (
    <div className="status-bar">
      <FailedParts />
    </div>
  );
}
