import type { RowShape } from '#shared/api/requests';
import type { Row } from '#shared/api/row';
import { clockOf } from '#shared/log/format';
import type { Direction, Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';
import { runAt, sharesOf, wovenRange, type Run, type Share } from '../weave/runs';
import type { WovenLog } from '../weave/woven-log';
import { WovenText } from '../weave/woven-text';
import { EntryRows } from './entry-rows';
import { EntryView } from './entry-view';
import { RowReader } from './row-reader';

// A woven text's rows are taken back to their parts, and what is learnt there is brought along.

export class WovenEntryView extends EntryView {
  declare protected readonly log: WovenLog;
  /** By the offsets of the rows that start in them. */
  private readonly runs = new Map<number, Run>();

  /** It also says which part each row comes from. */
  protected override async present(rows: Row[], direction: Direction): Promise<Row[]> {
    const { parts } = this.log.text;
    for (const { offset } of rows) await this.runOf(offset);
    const presented = await super.present(rows, direction);
    for (const row of presented) {
      // A row that stands for a whole entry may start above those that were read.
      const { strand, from, offset } = await this.runOf(row.offset);
      const { origin, start } = parts[strand.part]!;
      row.origin = origin;
      if (from + row.offset - offset === start) row.opens = true;
    }
    return presented;
  }

  protected override presentGroup(rows: Row[]): Promise<Row[]> {
    const runs = rows.map(({ offset }) => this.runs.get(offset)!);
    return presentWoven(this.log, rows, runs, this.shape);
  }

  private async runOf(start: number): Promise<Run> {
    const run = this.runs.get(start) ?? (await this.log.text.source.runsIn({ start, end: start + 1 }))[0]!;
    this.runs.set(start, run);
    return run;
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

/** @param runs One for each row. */
async function presentWoven(log: WovenLog, rows: Row[], runs: Run[], shape: RowShape): Promise<Row[]> {
  const { text } = log;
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

  const zone =
    clockOf(log.parts.formats[share.part]!)?.zone ?? ((await log.format()).clock?.mixedZones ? 0 : undefined);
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
