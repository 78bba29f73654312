import { readLevel, type Level } from '#shared/log/level';
import { readStamp, type Clock } from '#shared/log/timestamp';
import { findEscapes, rangeWithEscapes, stripEscapes } from '#shared/text/escapes';
import type { Row } from '#shared/text/row';
import type { Tint } from '../../view/layout/ansi';
import type { TextState } from '../../view/session/session';
import { timelineOf } from './timeline';

/** What a row says as a log entry. */
export interface RowMeaning {
  level?: Level;
  time?: number;
  /** The colours of its level and its time. */
  tints: Tint[];
}

function readRow(row: Row, clock: Clock | undefined): RowMeaning {
  if (row.hex || row.continued) return { tints: [] };
  const shown = stripEscapes(row.text);
  const escapes = findEscapes(row.text);
  const stamp = clock && readStamp(shown, clock);
  const mark = readLevel(shown);
  const tints: Tint[] = [];
  if (mark) tints.push({ ...rangeWithEscapes(mark, escapes), className: `level-${mark.level}` });
  if (stamp && !(mark && mark.start < stamp.end && stamp.start < mark.end)) {
    tints.push({ ...rangeWithEscapes(stamp, escapes), className: 'muted' });
  }
  return { level: mark?.level, time: stamp?.time, tints: tints.sort((a, b) => a.start - b.start) };
}

const known = new WeakMap<Row, { clock?: Clock; meaning: RowMeaning }>();

/** A row is read once for each clock. */
export function meaningOf(state: TextState, row: Row): RowMeaning {
  const clock = timelineOf(state)?.clock;
  let entry = known.get(row);
  if (!entry || entry.clock !== clock) known.set(row, (entry = { clock, meaning: readRow(row, clock) }));
  return entry.meaning;
}
