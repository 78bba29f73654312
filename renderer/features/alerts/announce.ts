import type { Query } from '#shared/api/query';
import { limits } from '#shared/limits';
import { plural } from '#shared/quantities';
import { stripEscapes } from '#shared/text/escapes';
import type { Row } from '#shared/api/row';
import { call } from '../../base/client';
import { notify } from '../../base/notify';
import type { Session } from '../../view/session/session';

/** Some systems cut a notification at 256 bytes. */
const BODY_CHARS = 200;

/** What has matched since the last notification, by tab; the query is that of the latest. */
const waiting = new Map<Session, { count: number; query: Query }>();
let resting = false;

/** Nothing if a truncation has taken it. */
export async function lastMatch({ tab, signal }: Session, query: Query): Promise<Row | undefined> {
  const view = { kind: 'filtered', query, context: 0 } as const;
  const params = { tab: tab.id, view, offset: Number.MAX_SAFE_INTEGER, before: 1, after: 0 };
  return (await call('rows', params, signal).catch(() => undefined))?.rows[0];
}

function sendNext(): void {
  const all = [...waiting].filter(([session]) => !session.signal.aborted);
  const [first] = all;
  waiting.clear();
  resting = first !== undefined && !document.hasFocus();
  if (!first || !resting) return;
  setTimeout(sendNext, limits.alertMs);
  const [session, { query }] = first;
  const count = all.reduce((sum, [, alerts]) => sum + alerts.count, 0);
  const others = all.length > 1 ? ` and ${plural(all.length - 1, 'other file')}` : '';
  const title = `${plural(count, 'alert')} in ${session.tab.name}${others}`;
  void lastMatch(session, query).then((row) =>
    notify(session.tab.id, title, stripEscapes(row?.text ?? query.all[0]!.text).slice(0, BODY_CHARS)),
  );
}

/** Tells the system of new matches: at once, or summed up with others when the last notification is old enough. */
export function announce(session: Session, query: Query, count: number): void {
  waiting.set(session, { query, count: count + (waiting.get(session)?.count ?? 0) });
  if (!resting) sendNext();
}

/** The user has seen them. */
export function withdraw(session: Session): void {
  waiting.delete(session);
}
