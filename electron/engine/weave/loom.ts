import type { Range } from '#shared/range';
import { copyBytes } from '../base/copy-bytes';
import type { Geometry } from '../scan/geometry';
import { Codec } from '../text/codec';
import { addRuns, cutBand, offsetInBand } from './interleave';
import { KeyCache, Keys } from './keys';
import { bandAt, cutBefore, lengthOf, rowOf, strandAt, type Band, type Cut, type Plan, type Strand } from './plan';
import { readAhead } from './read-ahead';
import { RunList, type Run } from './runs';
import type { Need, Steps } from './steps';
import { TimeReader } from './time-reader';

/** A jump reads a cell of each strand, and a scan pays for an anchor in each. */
const CELLS_IN_A_BLOCK = 8;
/** For each leaf that is kept. Past this the trees are worked out afresh. */
const KEPT_NODES = 40;

/** What some runs have of each part, pads aside. */
function rangesOf({ strands, froms, lengths, count }: RunList, parts: number): Record<'starts' | 'ends', Float64Array> {
  const [starts, ends] = [new Float64Array(parts).fill(Infinity), new Float64Array(parts)];
  for (let i = 0; i < count; i++) {
    const { part, end } = strands[i]!;
    if (froms[i]! < starts[part]!) starts[part] = froms[i]!;
    ends[part] = Math.min(froms[i]! + lengths[i]!, end);
  }
  return { starts, ends };
}

/** @param shifts What turns an offset of each part into an index of the room. */
function gather({ strands, froms, lengths, count }: RunList, shifts: Float64Array, room: Buffer): void {
  for (let i = 0, index = 0; i < count; i++) {
    const from = (shifts[strands[i]!.part]! + froms[i]!) | 0;
    const length = lengths[i]! | 0;
    room.copyWithin(index, from, from + length);
    index += length;
  }
}

/** Works out the order of a plan, on any thread. */
export class Loom {
  private cache: KeyCache;
  private readonly keys = new Map<number, Keys>();
  private readonly codecs: Codec[] = [];
  private readonly readers: TimeReader[] = [];
  private spareRoom?: Buffer;
  private spareList?: RunList;

  /**
   * @param keptLeaves Besides two for each part.
   * @param readsAhead Several reads at once take hardly longer than one.
   */
  constructor(
    public plan: Plan,
    private readonly geometry: Geometry,
    keptLeaves: number,
    private readonly readsAhead = false,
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
        : yield* this.cut(this.keysOf(band), within, slack);
    for (const [i, { part, end, pad }] of strands.entries()) {
      cut.offsets[part] = Math.min(end, places[i]!);
      if (pad > 0 && places[i] === end + pad) cut.pads++;
    }
    return cut;
  }

  /** The range must lie in the text. */
  *runsIn(range: Range): Steps<Run[]> {
    const list = yield* this.list(range);
    return (this.spareList = list).toRuns();
  }

  /** Fills a buffer from an offset on. With `runs`, it adds those that it has read. */
  *read(start: number, into: Buffer, runs?: Run[]): Steps<void> {
    const list = yield* this.list({ start, end: start + into.length });
    const { strands, froms, lengths, count } = list;
    if (count === 1) {
      const [{ part, end }, offset] = [strands[0]!, Math.min(froms[0]!, strands[0]!.end)];
      yield [{ part, offset, into: into.subarray(0, Math.min(into.length, end - offset)) }];
    } else yield* this.shuffle(list, into);
    for (let i = 0, index = 0; i < count; index += lengths[i++]!) {
      const { end } = strands[i]!;
      for (let at = Math.max(froms[i]!, end); at < froms[i]! + lengths[i]!; at++)
        into[index + at - froms[i]!] = this.plan.ending[at - end]!;
    }
    for (const run of runs ? list.toRuns() : []) runs!.push(run);
    this.spareList = list;
  }

  /** Where a byte of a part lies; nothing if it is not woven in. */
  *offsetOf(part: number, from: number): Steps<number | undefined> {
    const found = rowOf(this.plan, part, from);
    if (!found) return undefined;
    const { row, band } = found;
    if (band.endRow - band.firstRow === 1) return band.offset + from - strandAt(this.plan, row).start;
    return band.offset + (yield* offsetInBand(this.keysOf(band), row - band.firstRow, from));
  }

  private *cut(keys: Keys[], offset: number, slack = 0): Steps<number[]> {
    const steps = cutBand(keys, offset, slack);
    if (!this.readsAhead || slack > 0) return yield* steps;
    // Most cuts lie near the last, and need no read.
    const first = steps.next();
    if (first.done) return first.value;
    steps.return([]);
    yield* readAhead(keys, offset);
    return yield* cutBand(keys, offset);
  }

  private *list({ start, end }: Range): Steps<RunList> {
    const list = (this.spareList ?? new RunList()).startAt(start);
    this.spareList = undefined;
    while (list.end < end) {
      const band = bandAt(this.plan, list.end);
      const within = list.end - band.offset;
      const strands = this.strandsOf(band);
      if (within >= strands.reduce((sum, strand) => sum + lengthOf(strand), 0))
        throw new RangeError('A read went past the end of the woven text.');
      const [first] = strands as [Strand];
      const keys = strands.length > 1 && this.keysOf(band);
      if (keys) yield* addRuns(keys, yield* this.cut(keys, within), end, list);
      else list.add(first, first.start + within, Math.min(end - list.end, lengthOf(first) - within));
    }
    return list;
  }

  /** Reads each part once, into the back of a buffer. A copy within one buffer costs a third of one between two. */
  private *shuffle(list: RunList, into: Buffer): Steps<void> {
    const { length } = into;
    const isLarge = this.spareRoom && this.spareRoom.length >= 2 * length;
    const room = isLarge ? this.spareRoom! : Buffer.allocUnsafeSlow(Math.ceil(2.25 * length));
    this.spareRoom = undefined;
    const { starts, ends } = rangesOf(list, this.plan.parts.length);
    const needs: Need[] = [];
    let back = length;
    const shifts = starts.map((offset, part) => {
      if (offset < ends[part]!) needs.push({ part, offset, into: room.subarray(back, (back += ends[part]! - offset)) });
      return back - ends[part]!;
    });
    yield needs;
    gather(list, shifts, room);
    copyBytes(room.subarray(0, length), into, 0);
    this.spareRoom = room;
  }

  private strandsOf({ firstRow, endRow }: Band): Strand[] {
    return Array.from({ length: endRow - firstRow }, (_, i) => strandAt(this.plan, firstRow + i));
  }

  private keysOf(band: Band): Keys[] {
    const { plan, geometry, keys, cache } = this;
    if (cache.nodes > KEPT_NODES * cache.room()) {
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
