import type { RowShape } from '#shared/api/requests';
import type { Row } from '#shared/api/row';
import { clockOf } from '#shared/log/format';
import type { Range } from '#shared/range';
import { runAt, sharesOf, wovenRange, type Share } from '../weave/loom';
import type { WovenLog } from '../weave/woven-log';
import type { WovenText } from '../weave/woven-text';
import { EntryRows } from './entry-rows';

// A woven text's rows are taken back to their parts, and what is learnt there is brought along.

/** Says which part each row comes from. */
export async function addOrigins({ source, parts }: WovenText, rows: Row[]): Promise<void> {
  for (const row of rows) {
    const [run] = await source.runsIn({ start: row.offset, end: row.offset + 1 });
    const { origin, start } = parts[run!.strand.part]!;
    row.origin = origin;
    if (run!.from + row.offset - run!.offset === start) row.opens = true;
  }
}

/** As `EntryRows.present`, for rows that lie close together. */
export async function presentWoven(log: WovenLog, rows: Row[], shape: RowShape): Promise<Row[]> {
  const runs = await log.text.source.runsIn({ start: rows[0]!.offset, end: rows.at(-1)!.end });
  const partOf = (offset: number): number => runAt(runs, 'offset', offset).strand.part;
  const presented = sharesOf(runs).map((share) => {
    const { folds } = shape;
    const isOwn = (offset: number): boolean => partOf(offset) === share.part;
    const own = (offsets: number[]): number[] => offsets.filter(isOwn).map((offset) => inPart(share, offset));
    const ownFolds = folds && { ...folds, except: own(folds.except), showing: own([folds.showing ?? -Infinity])[0] };
    return presentShare(
      log,
      share,
      rows.filter(({ offset }) => isOwn(offset)),
      { ...shape, folds: ownFolds },
    );
  });
  return (await Promise.all(presented)).flat().sort((a, b) => a.offset - b.offset);
}

function inPart({ runs }: Share, offset: number): number {
  const run = runAt(runs, 'offset', offset);
  return offset - run.offset + run.from;
}

async function presentShare(log: WovenLog, share: Share, rows: Row[], shape: RowShape): Promise<Row[]> {
  const part = log.text.parts[share.part]!;
  const strandAt = (offset: number): Range => runAt(share.runs, 'from', offset).strand;
  const own = rows.map((row) => {
    const offset = inPart(share, row.offset);
    return { ...row, offset, end: Math.min(offset + row.end - row.offset, strandAt(offset).end) };
  });
  // A row of nothing but a pad has no place in its part.
  if (own.length === 0 || own.some(({ offset, end }) => offset >= end)) return rows;
  const presented = await part.log.walk({ start: own[0]!.offset, end: own.at(-1)!.end }, (walker) => {
    const present = (wanted: RowShape): Row[] => new EntryRows(walker, wanted, log.text.geometry).present(own);
    const shaped = present(shape);
    // Lines that came late may lie apart from the start of their entry, with others between that no fold may hide.
    const isWhole = ({ offset, end }: Row): boolean => offset >= strandAt(offset).start && end <= strandAt(offset).end;
    return shaped.every(isWhole) ? shaped : present({});
  });

  const zone = clockOf(log.formats[share.part]!)?.zone ?? ((await log.format()).clock?.mixedZones ? 0 : undefined);
  return presented.map((row) => {
    const { start, end } = wovenRange(share, { start: row.offset, end: row.end });
    const time = row.entry?.time;
    const entry = row.entry && {
      ...row.entry,
      start: row.entry.start + start - row.offset,
      time: time && { ...time, wall: time.wall + part.offsetMs, zone: time.zone ?? zone },
    };
    return { ...row, offset: start, end, entry };
  });
}
