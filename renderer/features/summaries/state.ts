import type { Column } from '#shared/api/requests';
import { statePart } from '../../view/session/state-part';

export type PatternOrder = 'commonest' | 'rarest' | 'newest';

export const summariesPart = statePart<{ order: PatternOrder; column?: Column }>({ order: 'commonest' });
