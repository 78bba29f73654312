import { isCancelled, messageFor } from '#shared/errors';
import type { Params } from '#shared/api/requests';
import { callThroughChanges } from '../../base/client';
import type { ScanState } from '../../base/controls/scan-progress';
import type { Session } from './session';

/** Has the whole file scanned for a query, and what is appended to it, until the signal aborts. */
export function watchScan(
  session: Session,
  search: Omit<Params<'watchSearch'>, 'tab'>,
  signal: AbortSignal,
  onChange: (scan: ScanState) => void,
): void {
  callThroughChanges('watchSearch', { tab: session.tab.id, ...search }, signal, (status) => onChange({ status })).catch(
    (error: unknown) => isCancelled(error) || onChange({ status: undefined, problem: messageFor(error) }),
  );
}
