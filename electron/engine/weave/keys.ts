import { HOUR_MS } from '#shared/log/calendar';
import { clamp, firstIndex } from '#shared/range';
import type { Codec } from '../text/codec';
import type { Strand } from './plan';
import type { Steps } from './steps';
import type { TimeReader, Timed } from './time-reader';

// Each byte of a strand has a *key*, and a band is its strands' bytes in the order of their keys, ties going to the
// earlier strand. The key is the time of the byte's entry, but made never to fall, and without reading from the start:
//
// The strand is cut into cells. An entry in the middle cell is an *anchor*, and the keys before it are held at or below
// its time and those after it at or above. So on in each half, down to a *leaf* between two anchors, in which a key is
// the latest time so far. That tree depends on the strand alone, so every reader gets the same order from any place.

interface Anchor {
  cell: number;
  offset: number;
  key: number;
}

export interface Node {
  low: Anchor;
  high: Anchor;
  /** `null` for a leaf. */
  halves?: [Node, Node] | null;
}

/** Stretches of one key, each from its start to the next. The last start is the end of the leaf. */
export interface Leaf {
  starts: Float64Array;
  keys: Float64Array;
}

/** An anchor is the median of this many entries, so that two strays cannot make it one. They mostly lie in these bytes. */
const PROBE = { entries: 5, bytes: 1536 };
/** An entry that is this much later than the next does not hold that up. */
const STRAY_MICROS = HOUR_MS * 1000;

/** In a longer stretch that shows no times where it is tried, a few entries can be overlooked. They go with the one above. */
const UNTIMED_BYTES = 4 * 1024 * 1024;

/** The middle one may lie inside a long entry, so others follow: ever further from it and from the ends, and then all. */
function* cellsToTry(low: number, high: number, mostTried: number): Generator<number> {
  const middle = Math.floor((low + high) / 2);
  yield middle;
  const others = new Set([middle]);
  for (let step = 1; step < high - low; step *= 2) others.add(middle + step).add(middle - step);
  for (let step = 1; step < high - low; step *= 2) others.add(low + step).add(high - step);
  for (let cell = low; high - low <= mostTried && cell < high; cell++) others.add(cell);
  yield* [...others].slice(1);
}

/** What the trees of one text have worked out, within bounds. */
export class KeyCache {
  nodes = 0;
  private leaves = new Map<Node, Leaf>();
  private olderLeaves = new Map<Node, Leaf>();

  constructor(readonly room: () => number) {}

  find(node: Node): Leaf | undefined {
    const older = this.leaves.has(node) ? undefined : this.olderLeaves.get(node);
    return older ? this.keep(node, older) : this.leaves.get(node);
  }

  keep(node: Node, leaf: Leaf): Leaf {
    if (this.leaves.size >= this.room()) [this.leaves, this.olderLeaves] = [new Map<Node, Leaf>(), this.leaves];
    this.leaves.set(node, leaf);
    return leaf;
  }
}

export const stretchAt = ({ starts }: Leaf, offset: number): number =>
  firstIndex(starts.length, (index) => starts[index]! > offset) - 1;

/** The keys of one strand. Its pad has the key of its last entry. */
export class Keys {
  readonly root: Node;

  constructor(
    readonly strand: Strand,
    private readonly codec: Codec,
    private readonly reader: TimeReader,
    private readonly cellBytes: number,
    private readonly cache: KeyCache,
  ) {
    const { start, end, pad } = strand;
    this.root = {
      low: { cell: Math.floor(start / cellBytes), offset: start, key: -Infinity },
      high: { cell: Math.ceil(end / cellBytes), offset: end + pad, key: Infinity },
    };
  }

  /** Sets the halves of a node. */
  *split(node: Node): Steps<Node['halves']> {
    const { low, high } = node;
    let anchor: Anchor | undefined;
    for (const cell of cellsToTry(low.cell, high.cell, UNTIMED_BYTES / this.cellBytes))
      if (cell > low.cell && cell < high.cell && (anchor = yield* this.anchorIn(cell))) break;
    if (anchor) anchor.key = clamp(anchor.key, low.key, high.key);
    this.cache.nodes++;
    return (node.halves ??= anchor ? [newNode(low, anchor), newNode(anchor, high)] : null);
  }

  *leafOf(node: Node): Steps<Leaf> {
    return this.cache.find(node) ?? this.cache.keep(node, yield* this.readLeaf(node));
  }

  *leafAt(offset: number): Steps<Leaf> {
    return yield* this.descend((anchor) => anchor.offset <= offset);
  }

  /** The offset of the first byte whose key is above this one, or if `ties` count, is not below it. */
  *firstAbove(key: number, ties: boolean): Steps<number> {
    const isAbove = (other: number): boolean => other > key || (ties && other === key);
    const { starts, keys } = yield* this.descend((anchor) => !isAbove(anchor.key));
    return starts[firstIndex(keys.length, (index) => isAbove(keys[index]!))]!;
  }

  private *descend(isPassed: (anchor: Anchor) => boolean): Steps<Leaf> {
    for (let node = this.root; ;) {
      const halves = node.halves === undefined ? yield* this.split(node) : node.halves;
      if (!halves) return yield* this.leafOf(node);
      node = halves[Number(isPassed(halves[1].low))]!;
    }
  }

  private *anchorIn(cell: number): Steps<Anchor | undefined> {
    const [start, end] = [cell * this.cellBytes, (cell + 1) * this.cellBytes];
    let found = yield* this.timesIn(start, Math.min(end, start + PROBE.bytes), PROBE.entries);
    if (found.times.length < PROBE.entries && start + PROBE.bytes < end)
      found = yield* this.timesIn(start, end, PROBE.entries);
    const { period = { start: -Infinity, end: Infinity } } = this.reader.timing;
    const anchors = [...found.times]
      .map((key, i) => ({ cell, offset: found.offsets[i]!, key }))
      .filter(({ key }) => key >= period.start * 1000 && key <= period.end * 1000);
    return anchors.sort((a, b) => a.key - b.key)[(anchors.length - 1) >> 1];
  }

  /** Cells between its first and its last have shown no times, and are not read. */
  private *readLeaf({ low, high }: Node): Steps<Leaf> {
    const isLong = high.cell - low.cell > 1;
    let timed = yield* this.timesIn(low.offset, isLong ? (low.cell + 1) * this.cellBytes : high.offset);
    if (isLong) {
      const [offsets, times] = [[...timed.offsets], [...timed.times]];
      const tail = yield* this.timesIn(high.cell * this.cellBytes, high.offset);
      timed = {
        offsets: Float64Array.from([...offsets, ...tail.offsets]),
        times: Float64Array.from([...times, ...tail.times]),
      };
    }
    return leafBetween(low, high, timed);
  }

  private *timesIn(start: number, to: number, most?: number): Steps<Timed> {
    const end = Math.min(to, this.strand.end);
    if (start >= end) return { offsets: new Float64Array(0), times: new Float64Array(0) };
    return yield* this.reader.timesIn(this.strand, this.codec, { start, end }, most);
  }
}

const newNode = (low: Anchor, high: Anchor): Node => ({ low, high, halves: undefined });

/** Leaves come and go in about the same order, so they can share their memory. A buffer for each costs more than filling it. */
const SLAB_NUMBERS = 16 * 1024;
let slab = new Float64Array(0);

function roomFor(count: number): Float64Array {
  if (slab.length < count) slab = new Float64Array(Math.max(count, SLAB_NUMBERS));
  const room = slab.subarray(0, count);
  slab = slab.subarray(count);
  return room;
}

function leafBetween(low: Anchor, high: Anchor, { offsets, times }: Timed): Leaf {
  const room = roomFor(2 * times.length + 3);
  const [starts, keys] = [room.subarray(times.length + 1), room];
  let [count, last] = [1, low.key];
  [starts[0], keys[0]] = [low.offset, low.key];
  for (let i = offsets[0] === low.offset && low.key > -Infinity ? 1 : 0; i < times.length; i++) {
    const key = Math.min(times[i]!, high.key);
    const next = i + 1 < times.length ? times[i + 1]! : Infinity;
    if (key <= last || (key > next + STRAY_MICROS && next >= last)) continue;
    // A banner stays with the first entry.
    if (last === -Infinity) keys[0] = key;
    else {
      starts[count] = offsets[i]!;
      keys[count++] = key;
    }
    last = key;
  }
  if (last === -Infinity && high.key < Infinity) keys[0] = high.key;
  starts[count] = high.offset;
  return { starts: starts.subarray(0, count + 1), keys: keys.subarray(0, count) };
}
