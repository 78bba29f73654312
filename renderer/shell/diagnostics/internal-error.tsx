import type { ReactNode } from 'react';
import { withMarks } from '#shared/text/escapes';
import { call } from '../../base/client';
import { Banner } from '../../base/controls/banner';
import { reloadPage, useFaults } from '../../base/faults';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { copyDetails } from './details';

/** An error may quote a whole line. */
const MESSAGE_CHARS = 300;

export function InternalErrorBanner(): ReactNode {
  const error = useWorkspace((state) => state.internalError);
  const hasFailedParts = useFaults(({ parts }) => parts.length > 0);
  if (!error) return null;
  const dismiss = (): void => void call('dismissInternalError', {}).catch(report);
  const actions = { 'Copy details': () => copyDetails(error.details), Reload: hasFailedParts ? reloadPage : undefined };
  return (
    <Banner tone="failure" actions={actions} onDismiss={dismiss}>
      {withMarks(error.message.slice(0, MESSAGE_CHARS))}
      {error.message.length > MESSAGE_CHARS && '…'}
    </Banner>
  );
}
