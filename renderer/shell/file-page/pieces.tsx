import type { ReactNode } from 'react';
import { FEATURES, type Slot } from '../../features/feature';

/** What the features put in one place of the page. */
export function Pieces({ slot }: { slot: Slot }): ReactNode {
  return FEATURES.flatMap(({ pieces }) => pieces?.[slot] ?? []).map((Piece, i) => <Piece key={i} />);
}
