import type { Direction } from '#shared/range';
import { ALL_NUL } from './task';

/** Blocks are summed in groups of this many, so that a sum over a terabyte takes thousands of steps, not millions. */
const GROUP = 256;

/**
 * A count for each block of a file, some not yet known: five bytes a block, whatever the file holds.
 * A block that is forgotten keeps its last count in `total`, so that a figure on screen does not dip while it is redone.
 */
export class BlockCounts {
  length = 0;
  total = 0;
  knownBlocks = 0;
  /** Every block before this one is known. */
  firstUnknown = 0;
  private counts = new Int32Array(0);
  private known = new Uint8Array(0);
  private groupTotals = new Float64Array(0);
  private groupKnown = new Uint16Array(0);

  get complete(): boolean {
    return this.firstUnknown >= this.length;
  }

  get byteLength(): number {
    return this.counts.byteLength + this.known.byteLength + this.groupTotals.byteLength + this.groupKnown.byteLength;
  }

  resize(length: number): void {
    for (let block = length; block < this.length; block++) this.set(block, 0);
    this.forget(length, this.length);
    this.length = length;
    if (length <= this.counts.length) return;
    const groups = Math.ceil((length * 1.25) / GROUP);
    this.counts = grown(this.counts, new Int32Array(groups * GROUP));
    this.known = grown(this.known, new Uint8Array(groups * GROUP));
    this.groupTotals = grown(this.groupTotals, new Float64Array(groups));
    this.groupKnown = grown(this.groupKnown, new Uint16Array(groups));
  }

  isKnown(block: number): boolean {
    return this.known[block] === 1;
  }

  isAllNul(block: number): boolean {
    return this.isKnown(block) && this.counts[block] === ALL_NUL;
  }

  get(block: number): number {
    return Math.max(0, this.counts[block] ?? 0);
  }

  set(block: number, count: number): void {
    const group = Math.floor(block / GROUP);
    const change = Math.max(0, count) - this.get(block);
    this.counts[block] = count;
    this.total += change;
    this.groupTotals[group]! += change;
    if (this.isKnown(block)) return;
    this.known[block] = 1;
    this.knownBlocks++;
    this.groupKnown[group]!++;
    while (this.isKnown(this.firstUnknown)) this.firstUnknown++;
  }

  forget(from: number, to: number): void {
    for (let block = from; block < Math.min(to, this.length); block++) {
      if (!this.isKnown(block)) continue;
      this.known[block] = 0;
      this.knownBlocks--;
      this.groupKnown[Math.floor(block / GROUP)]!--;
      this.firstUnknown = Math.min(this.firstUnknown, block);
    }
  }

  /** The sum of the counts from block `from` and before block `to`. */
  sum(from: number, to: number): number {
    let sum = 0;
    for (let block = from; block < to;) {
      const wholeGroup = block % GROUP === 0 && block + GROUP <= to;
      sum += wholeGroup ? this.groupTotals[block / GROUP]! : this.get(block);
      block += wholeGroup ? GROUP : 1;
    }
    return sum;
  }

  /**
   * Walks from `block` until the counts add up to `wanted`. It stops at the block that gets there, at one that is not
   * known, or one step outside the file, and says how much of `wanted` is left on entering that block.
   */
  seek(block: number, direction: Direction, wanted: number): { block: number; left: number } {
    let left = wanted;
    while (this.isKnown(block) && this.get(block) < left) {
      const group = Math.floor(block / GROUP);
      const atEdge = block % GROUP === (direction > 0 ? 0 : GROUP - 1);
      const wholeGroup = atEdge && this.groupKnown[group] === GROUP && this.groupTotals[group]! < left;
      left -= wholeGroup ? this.groupTotals[group]! : this.get(block);
      block += direction * (wholeGroup ? GROUP : 1);
    }
    return { block, left };
  }

  /** Like `sum`, with `guess` added for each block that is not known. */
  estimate(from: number, to: number, guess: number): number {
    let unknown = 0;
    for (let block = from; block < to;) {
      const wholeGroup = block % GROUP === 0 && block + GROUP <= to;
      unknown += wholeGroup ? GROUP - this.groupKnown[block / GROUP]! : Number(!this.isKnown(block));
      block += wholeGroup ? GROUP : 1;
    }
    return this.sum(from, to) + unknown * guess;
  }

  /** For each of some rising ranks below the whole `estimate`: the block that holds it, and its rank within that. */
  locate(ranks: readonly number[], guess: number): { block: number; rank: number }[] {
    let [block, before] = [0, 0];
    const passes = (blocks: number, rank: number): boolean => {
      const after = block + blocks < this.length ? before + this.estimate(block, block + blocks, guess) : Infinity;
      if (after <= rank) [block, before] = [block + blocks, after];
      return after <= rank;
    };
    return ranks.map((rank) => {
      while ((block % GROUP === 0 && passes(GROUP, rank)) || passes(1, rank));
      return { block, rank: rank - before };
    });
  }

  /** The counts of the blocks before the first unknown one, as `set` took them. */
  knownPrefix(): Int32Array {
    return this.counts.slice(0, this.firstUnknown);
  }
}

function grown<T extends Int32Array | Uint8Array | Uint16Array | Float64Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
