import type { ReactNode } from 'react';
import { Boundary } from '../../base/boundary';
import { FEATURES, type Slot } from '../../features/feature';

/** What the features put in one place of the page. */
export function Pieces({ slot }: { slot: Slot }): ReactNode {
  return FEATURES.map(({ name, pieces }) =>
    pieces?.[slot]?.map((Piece, i) => (
      <Boundary key={i} part={name}>
        <Piece />
      </Boundary>
    )),
  );
}
