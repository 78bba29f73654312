import { readLevel, type Level } from '#shared/log/level';
import { readStamp, type Clock } from '#shared/log/timestamp';
import { findEscapes, rangeWithEscapes, stripEscapes } from '#shared/text/escapes';
import type { Row } from '#shared/text/row';
import { ansiTints, type Tint } from './ansi';
import { slicePiece, type Piece } from './pieces';

export interface RowMeaning {
  level?: Level;
  time?: number;
  /** In order, and none overlaps another. */
  tints: Tint[];
}

/** What a row says as a log entry, and how to colour it. A row's own colours win over those of its level and time. */
export function readRow(row: Row, clock: Clock | undefined, rawEscapes: boolean): RowMeaning {
  if (row.hex) return { tints: [] };
  const own = rawEscapes ? [] : ansiTints(row.text);
  if (row.continued) return { tints: own };

  const shown = stripEscapes(row.text);
  const escapes = findEscapes(row.text);
  const stamp = clock && readStamp(shown, clock);
  const mark = readLevel(shown);
  const tints: Tint[] = [];
  if (mark) tints.push({ ...rangeWithEscapes(mark, escapes), className: `level-${mark.level}` });
  if (stamp && !(mark && mark.start < stamp.end && stamp.start < mark.end)) {
    tints.push({ ...rangeWithEscapes(stamp, escapes), className: 'muted' });
  }
  return {
    level: mark?.level,
    time: stamp?.time,
    tints: own.length > 0 ? own : tints.sort((a, b) => a.start - b.start),
  };
}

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
