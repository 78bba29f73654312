import type { Tint } from './ansi';
import { slicePiece, type Piece } from './pieces';

/** Cuts pieces where their tint changes. */
export function tintPieces(pieces: readonly Piece[], tints: readonly Tint[]): { piece: Piece; tint?: Tint }[] {
  return pieces.flatMap((piece) => {
    const touching = tints.filter(({ start, end }) => start < piece.end && end > piece.start);
    if (piece.kind !== 'plain' || touching.length === 0) return { piece, tint: touching[0] };
    const parts: { piece: Piece; tint?: Tint }[] = [];
    let done = 0;
    const cutAt = (index: number, tint?: Tint): void => {
      const to = Math.min(piece.width, index - piece.start);
      if (to > done) parts.push({ piece: slicePiece(piece, done, (done = to)), tint });
    };
    for (const tint of touching) {
      cutAt(tint.start);
      cutAt(tint.end, tint);
    }
    cutAt(piece.end);
    return parts;
  });
}
