import { EVERY_LINE } from '#shared/api/query';
import type { Order, Params } from '#shared/api/requests';
import type { Result } from '#shared/api/results';
import { NO_FILTERS } from '#shared/api/settings';
import { call } from '../../base/client';
import { report, say } from '../../base/toast';
import type { Session } from '../../view/session/session';
import { runTask } from '../../view/session/tasks';
import { queryInForce } from '../filters/query';

/** The engine opens a tab for what it makes of the lines that the filters pass. That looks as this one does. */
function make<M extends 'sort' | 'compare'>(
  session: Session,
  label: string,
  method: M,
  own: Omit<Params<M>, 'tab' | 'query' | 'options'>,
): Promise<Result<M>> {
  const state = session.get();
  const query = queryInForce(state) ?? { ...EVERY_LINE, floor: state.floor };
  const options = { ...state.options, filterSet: NO_FILTERS, follow: false, search: undefined, results: false };
  const params = { ...own, tab: session.tab.id, query, options } as Params<M>;
  let progress: number | undefined;
  return runTask(session, method, { label, progress: () => progress }, (signal) =>
    call(method, params, signal, (update) => ({ progress } = update)),
  );
}

export function sortInNewTab(session: Session, order: Order): void {
  make(session, 'Sorting…', 'sort', { order }).catch(report);
}

/** @param other A tab. Without one the user picks a file. */
export function compareInNewTab(session: Session, other?: number): void {
  make(session, 'Comparing…', 'compare', { other }).then(
    ({ hasAll }) => hasAll && say('The other file has every one of these lines.'),
    report,
  );
}
