import { EVERY_LINE } from '#shared/api/query';
import type { Order, Params } from '#shared/api/requests';
import { call } from '../../base/client';
import { report } from '../../base/toast';
import type { Session } from '../../view/session/session';
import { runTask } from '../../view/session/tasks';
import { queryInForce } from '../filters/query';

/** The engine opens a tab for what it makes of the lines that the filters pass. */
function make<M extends 'sort' | 'compare'>(
  session: Session,
  label: string,
  method: M,
  own: Omit<Params<M>, 'tab' | 'query'>,
): void {
  const state = session.get();
  const params = { ...own, tab: session.tab.id, query: queryInForce(state) ?? { ...EVERY_LINE, floor: state.floor } };
  let progress: number | undefined;
  runTask(session, method, { label, progress: () => progress }, (signal) =>
    call(method, params as Params<M>, signal, (update) => ({ progress } = update)),
  ).catch(report);
}

export function sortInNewTab(session: Session, order: Order): void {
  make(session, 'Sorting…', 'sort', { order });
}

/** @param other A tab. Without one the user picks a file. */
export function compareInNewTab(session: Session, other?: number): void {
  make(session, 'Comparing…', 'compare', { other });
}
