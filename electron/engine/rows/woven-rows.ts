import type { RowShape } from '#shared/api/requests';
import type { Row } from '#shared/api/row';
import { clockOf } from '#shared/log/format';
import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';
import { runAt, sharesOf, wovenRange, type Run, type Share } from '../weave/runs';
import type { WovenLog } from '../weave/woven-log';
import { WovenText } from '../weave/woven-text';
import { EntryRows } from './entry-rows';
import { RowReader } from './row-reader';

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

/** The row of a short line that a search has just placed, read from its part. */
export async function rowOfPlacedLine(text: TextFile, line: Range): Promise<Row[] | undefined> {
  const run = text instanceof WovenText ? text.source.placedLine(line) : undefined;
  if (
    !run ||
    run.length !== line.end - line.start ||
    run.length >= text.geometry.rowBytes ||
    run.from + run.length > run.strand.end
  )
    return undefined;
  const own = (text as WovenText).parts[run.strand.part]!.log.text;
  const reader = new RowReader(own, () => undefined, new WindowReader(own.source, 0));
  const [row] = await reader.read({ start: run.from, end: run.from + run.length }, 1, 1);
  return row?.end === run.from + run.length ? [{ ...row, offset: line.start, end: line.end }] : undefined;
}

/** As `EntryRows.present`, for rows that lie close together. */
export async function presentWoven(log: WovenLog, rows: Row[], shape: RowShape): Promise<Row[]> {
  const { text } = log;
  const runs: Run[] = [];
  for (const { offset } of rows) runs.push((await text.source.runsIn({ start: offset, end: offset + 1 }))[0]!);

  const { folds } = shape;
  const isNear = (offset = Infinity): boolean =>
    offset > rows[0]!.offset - text.geometry.entryBytes &&
    offset < Math.min(text.size, rows.at(-1)!.end + text.geometry.entryBytes);
  const except = await Promise.all((folds?.except ?? []).filter(isNear).map((offset) => text.placeAt(offset)));
  const showing = isNear(folds?.showing) ? await text.placeAt(folds!.showing!) : undefined;
  const presented = sharesOf(runs).map((share) => {
    const own = (places: (typeof showing)[]): number[] =>
      places.flatMap((place) => (place?.part === share.part ? place.offset : []));
    const ownFolds = folds && { all: folds.all, except: own(except), showing: own([showing])[0] };
    return presentShare(
      log,
      share,
      rows.filter((_, i) => runs[i]!.strand.part === share.part),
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
