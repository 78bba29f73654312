import { firstIndex, type Range } from '#shared/range';
import { copyBytes } from '../base/copy-bytes';
import type { Geometry } from '../scan/geometry';
import { Codec } from '../text/codec';
import { addRuns, cutBand, offsetInBand, type Run } from './interleave';
import { KeyCache, Keys } from './keys';
import { bandAt, cutBefore, lengthOf, rowOf, strandAt, type Band, type Cut, type Plan } from './plan';
import type { Steps } from './steps';
import { TimeReader } from './time-reader';

/** A jump reads a cell of each strand, and a scan pays for an anchor in each. */
const CELLS_IN_A_BLOCK = 8;
/** Some megabytes. Past this the trees are worked out afresh. */
const KEPT_NODES = 30_000;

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

/** Works out the order of a plan, on any thread. */
export class Loom {
  private cache: KeyCache;
  private readonly keys = new Map<number, Keys>();
  private readonly codecs: Codec[] = [];
  private readonly readers: TimeReader[] = [];
  private spare?: Buffer;

  /** @param keptLeaves Besides two for each part. */
  constructor(
    public plan: Plan,
    private readonly geometry: Geometry,
    keptLeaves: number,
  ) {
    this.cache = new KeyCache(() => keptLeaves + 2 * this.plan.parts.length);
  }

  /** @param slack As for `cutBand`. */
  *cutAt(offset: number, slack = 0): Steps<Cut> {
    const band = bandAt(this.plan, offset);
    const cut = cutBefore(this.plan, band.firstRow);
    const strands = this.strandsOf(band);
    const within = offset - band.offset;
    const isPast = within >= strands.reduce((sum, strand) => sum + lengthOf(strand), 0);
    const places =
      isPast || strands.length === 1
        ? strands.map((strand) => strand.start + Math.min(within, lengthOf(strand)))
        : yield* cutBand(this.keysOf(band), within, slack);
    for (const [i, { part, end, pad }] of strands.entries()) {
      cut.offsets[part] = Math.min(end, places[i]!);
      if (pad > 0 && places[i] === end + pad) cut.pads++;
    }
    return cut;
  }

  /** The range must lie in the text. */
  *runsIn({ start, end }: Range): Steps<Run[]> {
    const runs: Run[] = [];
    for (let offset = start; offset < end; offset = runs.at(-1)!.offset + runs.at(-1)!.length) {
      const band = bandAt(this.plan, offset);
      const within = offset - band.offset;
      if (band.endRow - band.firstRow > 1) {
        const keys = this.keysOf(band);
        yield* addRuns(keys, yield* cutBand(keys, within), offset, end, runs);
      } else {
        const strand = strandAt(this.plan, band.firstRow);
        const length = Math.min(end - offset, lengthOf(strand) - within);
        if (length <= 0) throw new RangeError('A read went past the end of the woven text.');
        runs.push({ strand, offset, from: strand.start + within, length });
      }
    }
    return runs;
  }

  /** Where a byte of a part lies; nothing if it is not woven in. */
  *offsetOf(part: number, from: number): Steps<number | undefined> {
    const found = rowOf(this.plan, part, from);
    if (!found) return undefined;
    const { row, band } = found;
    if (band.endRow - band.firstRow === 1) return band.offset + from - strandAt(this.plan, row).start;
    return band.offset + (yield* offsetInBand(this.keysOf(band), row - band.firstRow, from));
  }

  /** Fills a buffer with the bytes of some runs. */
  *fill(runs: readonly Run[], into: Buffer): Steps<void> {
    const shares = sharesOf(runs);
    const first = runs[0]?.offset ?? 0;
    if (shares.length === runs.length) {
      yield shares.map(({ part, start, end, runs: [run] }) => {
        const at = run!.offset - first;
        return { part, offset: start, into: into.subarray(at, at + end - start) };
      });
    } else yield* this.shuffle(shares, first, into);
    for (const { strand, offset, from, length } of runs) {
      for (let at = Math.max(from, strand.end); at < from + length; at++)
        into[offset - first + at - from] = this.plan.ending[at - strand.end]!;
    }
  }

  /** Reads each share once, into the back of a buffer. A copy within one buffer costs a third of one between two. */
  private *shuffle(shares: Share[], first: number, into: Buffer): Steps<void> {
    const { length } = into;
    const room =
      this.spare && this.spare.length >= 2 * length ? this.spare : Buffer.allocUnsafeSlow(Math.ceil(2.25 * length));
    this.spare = undefined;
    let back = length;
    const needs = shares.map(({ part, start, end }) => ({
      part,
      offset: start,
      into: room.subarray(back, (back += end - start)),
    }));
    yield needs;
    shares.forEach(({ start, runs }, i) => {
      const shift = needs[i]!.into.byteOffset - start;
      for (const run of runs) room.copyWithin(run.offset - first, shift + run.from, shift + run.from + run.length);
    });
    copyBytes(room.subarray(0, length), into, 0);
    this.spare = room;
  }

  private strandsOf({ firstRow, endRow }: Band): Keys['strand'][] {
    return Array.from({ length: endRow - firstRow }, (_, i) => strandAt(this.plan, firstRow + i));
  }

  private keysOf(band: Band): Keys[] {
    const { plan, geometry, keys, cache } = this;
    if (cache.nodes > KEPT_NODES) {
      keys.clear();
      cache.nodes = 0;
    }
    const cellBytes = Math.ceil(geometry.blockBytes / CELLS_IN_A_BLOCK);
    return Array.from({ length: band.endRow - band.firstRow }, (_, i) => {
      const row = band.firstRow + i;
      if (keys.has(row)) return keys.get(row)!;
      const strand = strandAt(plan, row);
      const codec = (this.codecs[strand.part] ??= new Codec(plan.parts[strand.part]!.format));
      const reader = (this.readers[strand.timing] ??= new TimeReader(plan.timings[strand.timing]!, geometry));
      return keys.set(row, new Keys(strand, codec, reader, cellBytes, cache)).get(row)!;
    });
  }
}
