import type { Column } from '#shared/api/requests';
import { late } from '../../base/late';
import type { Session } from '../../view/session/session';
import { summariesPart } from './state';

export const TopPanel = late(async () => (await import('./top-panel')).TopPanel);

export function openTopValues(session: Session, column: Column): void {
  summariesPart.set(session, { column });
  session.set({ panel: TopPanel });
}
