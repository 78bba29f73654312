import type { DetectedLog } from '#shared/log/format';
import type { Range } from '#shared/range';
import { firstIndex } from '#shared/range';
import type { TextFormat } from '#shared/text/format';
import type { TaskFile } from '../scan/task';

// A woven text is the bytes of several *parts*, each byte once. It is a row of *bands*. A band has a *strand*, a range of
// whole lines, from each of some parts, and interleaves their entries by time. A band of one strand is just that range,
// so a rotated set is a band for each part. What files gain while they are followed is further bands.
//
// The table has a row for each strand, in the order of the bands and within one, of the parts.

const ROW = { band: 0, part: 1, start: 2, end: 3, pad: 4, timing: 5, length: 6 } as const;

/** `start` and `end` are offsets in its part. */
export interface Strand extends Range {
  part: number;
  /** The bytes of the line ending that follows it, if its last line has none. */
  pad: number;
  /** An index of the plan's timings. */
  timing: number;
}

/** How the times of a strand are read. It is fixed with the strand, so a later detection cannot change the order. */
export interface Timing {
  format: DetectedLog;
  /** Added to each time. */
  offsetMs: number;
  /** The instants that the samples make plausible. */
  period?: Range;
}

/** All that a thread needs to weave. */
export interface Plan {
  /** Plans with one serial differ only in how far they go. */
  serial: number;
  /** Each as far as it has been woven in. */
  parts: { format: TextFormat; size: number }[];
  timings: Timing[];
  table: Float64Array;
  rows: number;
  /** What a pad holds. */
  ending: Uint8Array;
}

/** Its source is a bundle of the parts. */
export interface WovenFile extends TaskFile {
  plan: Plan;
}

export const isWoven = (file: TaskFile): file is WovenFile => 'plan' in file;

export const lengthOf = ({ start, end, pad }: Strand): number => end + pad - start;

export function strandAt({ table }: Plan, row: number): Strand {
  const at = row * ROW.length;
  const field = (name: keyof typeof ROW): number => table[at + ROW[name]]!;
  return { part: field('part'), start: field('start'), end: field('end'), pad: field('pad'), timing: field('timing') };
}

/** The rows of a band, and the offset at which it starts. */
export interface Band {
  offset: number;
  firstRow: number;
  endRow: number;
}

/** The band that holds an offset; at the end of the text, the last. */
export function bandAt({ table, rows }: Plan, offset: number): Band {
  const startOf = (row: number): number => table[row * ROW.length + ROW.band]!;
  const endRow = firstIndex(rows, (row) => startOf(row) > offset);
  const start = endRow > 0 ? startOf(endRow - 1) : 0;
  return { offset: start, firstRow: firstIndex(endRow, (row) => startOf(row) >= start), endRow };
}

/** The row that has a byte of a part, with its band; nothing if that byte is not woven in. */
export function rowOf(plan: Plan, part: number, offset: number): { row: number; band: Band } | undefined {
  const { table } = plan;
  for (let row = plan.rows - 1, at = row * ROW.length; row >= 0; row--, at -= ROW.length) {
    if (table[at + ROW.part] !== part || table[at + ROW.start]! > offset) continue;
    return offset < table[at + ROW.end]! ? { row, band: bandAt(plan, table[at + ROW.band]!) } : undefined;
  }
  return undefined;
}

/** How far into each part a woven text has got at some offset. */
export interface Cut {
  offsets: number[];
  /** The pads that lie before it. */
  pads: number;
}

/** The cut before a row. */
export function cutBefore({ table, parts, rows }: Plan, endRow: number): Cut {
  const offsets = parts.map(({ size }) => size);
  let pads = 0;
  for (let row = rows - 1, at = row * ROW.length; row >= 0; row--, at -= ROW.length) {
    if (row >= endRow) offsets[table[at + ROW.part]!] = table[at + ROW.start]!;
    else if (table[at + ROW.pad]! > 0) pads++;
  }
  return { offsets, pads };
}

let serials = 0;

/** A plan that is added to. Its table is shared with the workers, so a task does not copy it. */
export class GrowingPlan implements Plan {
  readonly serial = serials++;
  readonly parts: Plan['parts'] = [];
  readonly timings: Timing[] = [];
  table = new Float64Array(new SharedArrayBuffer(64 * 8 * ROW.length));
  rows = 0;
  size = 0;
  private readonly knownTimings = new Map<string, number>();

  constructor(readonly ending: Uint8Array) {}

  get last(): Strand | undefined {
    return this.rows > 0 ? strandAt(this, this.rows - 1) : undefined;
  }

  snapshot(): Plan {
    const { serial, timings, table, rows, ending } = this;
    return { serial, parts: this.parts.map((part) => ({ ...part })), timings: [...timings], table, rows, ending };
  }

  indexOf(timing: Timing): number {
    const key = JSON.stringify(timing);
    if (!this.knownTimings.has(key)) this.knownTimings.set(key, this.timings.push(timing) - 1);
    return this.knownTimings.get(key)!;
  }

  /** One strand that goes on from a band of its own part lengthens that. */
  addBand(strands: readonly Strand[]): void {
    const { last, size } = this;
    const [first] = strands;
    if (last && strands.length === 1 && last.part === first!.part && last.pad === 0 && this.endsInOneStrand)
      return this.write(this.rows - 1, size - lengthOf(last), { ...first!, start: last.start });
    for (const strand of strands) this.write(this.rows, size, strand);
  }

  /** Ends the last line, which was left open to grow. */
  padLast(): void {
    const last = this.last!;
    this.write(this.rows - 1, this.size - lengthOf(last), { ...last, pad: this.ending.length });
  }

  private get endsInOneStrand(): boolean {
    const { firstRow, endRow } = bandAt(this, this.size);
    return endRow - firstRow === 1;
  }

  private write(row: number, band: number, strand: Strand): void {
    if ((row + 1) * ROW.length > this.table.length) {
      const larger = new Float64Array(new SharedArrayBuffer(2 * this.table.byteLength));
      larger.set(this.table);
      this.table = larger;
    }
    const { part, start, end, pad, timing } = strand;
    this.size += lengthOf(strand) - (row < this.rows ? lengthOf(strandAt(this, row)) : 0);
    this.table.set([band, part, start, end, pad, timing], row * ROW.length);
    this.rows = Math.max(this.rows, row + 1);
    this.parts[part]!.size = end;
  }
}
