import { copyBytes } from '../base/copy-bytes';
import { Shelf } from '../export/shelf';
import { HEAD_BYTES, PLACED, PLACE_BYTES, compareKeys, copyShort, lengthAt, viewOf, type Ordering } from './records';

/** So few records, or those whose keys are alike this far, are sorted by comparing them. */
const FEW_RECORDS = 6;
const DEEPEST_BYTES = 128;

/** Four bytes of a record's key as a number, with zeros past its end. */
function digitAt(view: DataView, at: number, depth: number): number {
  const left = view.getInt32(at + 4, true) - depth;
  if (left >= 4) return view.getInt32(at + HEAD_BYTES + depth);
  let digit = 0;
  for (let i = 0; i < left; i++) digit |= view.getUint8(at + HEAD_BYTES + depth + i) << (24 - 8 * i);
  return digit;
}

/** Gathers records, and sorts them into a run. */
export class RunBuilder {
  /** The length of the longest record. */
  longest = 0;
  private readonly shelf = new Shelf();
  private view = viewOf(this.shelf.bytes);
  private starts: number[] = [];
  /** What breaks ties, for each record. */
  private ranks: number[] = [];
  private pairs = new BigUint64Array(0);

  /** About what it takes of memory. */
  get bytes(): number {
    return this.shelf.length + 32 * this.starts.length;
  }

  /** @param keyBytes So many of the text's first bytes. */
  addText(source: DataView, start: number, end: number, keyBytes: number, rank: number): void {
    const at = this.open(end - start, keyBytes, 0, rank);
    copyShort(source, start, end, this.view, at);
  }

  addKeyed(key: Uint8Array, source: DataView, start: number, end: number, rank: number): void {
    const at = this.open(key.length + end - start, key.length, key.length, rank);
    this.shelf.bytes.set(key, at);
    copyShort(source, start, end, this.view, at + key.length);
  }

  addPlace(key: Uint8Array, start: number, end: number): void {
    const at = this.open(key.length + PLACE_BYTES + PLACED, key.length, key.length, start);
    copyBytes(key, this.shelf.bytes, at);
    this.view.setFloat64(at + key.length, start);
    this.view.setFloat64(at + key.length + 8, end);
  }

  /** Whatever has been added is forgotten. */
  clear(): void {
    [this.shelf.length, this.longest, this.starts, this.ranks] = [0, 0, [], []];
  }

  /**
   * Writes the run, and starts afresh.
   * @param checkIn Called now and then.
   */
  take({ reverse = false }: Ordering, into: Shelf, checkIn?: () => void): Buffer {
    const { view, starts } = this;
    const order = this.sorted(reverse, checkIn);
    into.length = 0;
    into.reserve(this.shelf.length);
    const run = viewOf(into.bytes);
    for (let i = 0; i < starts.length; i++) {
      const start = starts[order[2 * i]!]!;
      const length = lengthAt(view, start);
      copyShort(view, start, start + length, run, into.length);
      into.length += length;
    }
    this.clear();
    return into.bytes.subarray(0, into.length);
  }

  /**
   * The index of each record, at the even places. At the odd ones stand four bytes of its key, so that V8's own sort of
   * 64-bit numbers orders them by those. Where they are equal, it goes on to the next four. So no comparison calls a
   * function.
   */
  private sorted(reverse: boolean, checkIn?: () => void): Int32Array {
    const { view, starts, ranks } = this;
    if (this.pairs.length < starts.length) this.pairs = new BigUint64Array(2 * starts.length);
    const [{ pairs }, direction] = [this, reverse ? -1 : 1];
    const halves = new Int32Array(pairs.buffer);
    let steps = 0;
    const compare = (a: number, b: number): number => {
      if ((++steps & 0xffff) === 0) checkIn?.();
      return direction * compareKeys(view, starts[a]!, view, starts[b]!) || ranks[a]! - ranks[b]!;
    };
    const sortFew = (from: number, to: number): void => {
      const indexes: number[] = [];
      for (let i = from; i < to; i++) indexes.push(halves[2 * i]!);
      indexes.sort(compare).forEach((index, i) => (halves[2 * (from + i)] = index));
    };
    const sort = (from: number, to: number, depth: number): void => {
      if (to - from <= FEW_RECORDS || depth >= DEEPEST_BYTES) return sortFew(from, to);
      let [differences, longest] = [0, 0];
      for (let i = from; i < to; i++) {
        const at = starts[halves[2 * i]!]!;
        halves[2 * i + 1] = digitAt(view, at, depth) ^ (direction >> 1);
        differences |= halves[2 * i + 1]! ^ halves[2 * from + 1]!;
        longest = Math.max(longest, view.getInt32(at + 4, true));
      }
      if (differences !== 0) pairs.subarray(from, to).sort();
      for (let first = from, next = from + 1; first < to; first = next++) {
        while (next < to && halves[2 * next + 1] === halves[2 * first + 1]) next++;
        if (next - first > 1) sort(first, next, longest > depth + 4 ? depth + 4 : DEEPEST_BYTES);
      }
    };
    for (let i = 0; i < starts.length; i++) halves[2 * i] = i;
    sort(0, starts.length, 0);
    return halves;
  }

  /** Writes a head, and gives the index of the rest. */
  private open(rest: number, keyBytes: number, textStart: number, rank: number): number {
    const { shelf } = this;
    const [at, length] = [shelf.length, HEAD_BYTES + (rest % PLACED)];
    if (at + length > shelf.bytes.length) {
      shelf.reserve(length);
      this.view = viewOf(shelf.bytes);
    }
    this.view.setUint32(at, rest, true);
    this.view.setInt32(at + 4, keyBytes, true);
    this.view.setInt32(at + 8, textStart, true);
    this.starts.push(at);
    this.ranks.push(rank);
    shelf.length += length;
    if (length > this.longest) this.longest = length;
    return at + HEAD_BYTES;
  }
}
