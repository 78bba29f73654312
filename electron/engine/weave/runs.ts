import { firstIndex, type Range } from '#shared/range';
import type { Strand } from './plan';

/** Bytes that follow each other both in a woven text and in a strand, whose pad counts as lying past its end. */
export interface Run {
  strand: Strand;
  offset: number;
  /** The same place in the part. */
  from: number;
  length: number;
}

/** The runs of a range, in memory that is used again. An object for each would keep the collector busier than the weaving. */
export class RunList {
  count = 0;
  readonly strands: Strand[] = [];
  froms = new Float64Array(256);
  lengths = new Float64Array(256);
  /** The range that they cover. */
  start = 0;
  end = 0;

  startAt(offset: number): this {
    [this.count, this.start, this.end] = [0, offset, offset];
    return this;
  }

  add(strand: Strand, from: number, length: number): void {
    const { count } = this;
    this.end += length;
    if (count > 0 && this.strands[count - 1] === strand) return void (this.lengths[count - 1]! += length);
    if (count === this.froms.length) [this.froms, this.lengths] = [doubled(this.froms), doubled(this.lengths)];
    this.strands[count] = strand;
    this.froms[count] = from;
    this.lengths[this.count++] = length;
  }

  toRuns(): Run[] {
    const runs: Run[] = [];
    for (let i = 0, offset = this.start; i < this.count; offset += this.lengths[i++]!)
      runs.push({ strand: this.strands[i]!, offset, from: this.froms[i]!, length: this.lengths[i]! });
    return runs;
  }
}

export function doubled(numbers: Float64Array): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}

/** The bytes of one part that some runs have, pads aside. */
export interface Share extends Range {
  part: number;
  runs: Run[];
}

export function sharesOf(runs: readonly Run[]): Share[] {
  const shares: Share[] = [];
  for (const run of runs) {
    const { strand, from, length } = run;
    const share = (shares[strand.part] ??= { part: strand.part, start: Math.min(from, strand.end), end: 0, runs: [] });
    share.end = Math.min(from + length, strand.end);
    share.runs.push(run);
  }
  return shares.filter(Boolean);
}

/** The run that holds a place, by its `offset` in the woven text or `from` in one part; beyond the ends, the nearest. */
export function runAt(runs: readonly Run[], by: 'offset' | 'from', place: number): Run {
  return runs[Math.max(0, firstIndex(runs.length, (index) => runs[index]![by] > place) - 1)]!;
}

/** Where a range of a share's part lies in the woven text. It must not be interleaved with another part. */
export function wovenRange({ runs }: Share, { start, end }: Range): Range {
  const { offset, from, strand } = runAt(runs, 'from', start);
  return { start: start + offset - from, end: end + offset - from + (end === strand.end ? strand.pad : 0) };
}
