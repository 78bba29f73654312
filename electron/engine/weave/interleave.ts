import { stretchAt, type Keys, type Leaf, type Node } from './keys';
import { lengthOf } from './plan';
import type { RunList } from './runs';
import { together, type Steps } from './steps';

// The order of one band. An offset counts from the band's start, and is the sum of how far it has got in each strand.

/** What is known of where a cut lies in one strand: from `low` to `high`. The byte at `middle` is asked about next. */
interface Bounds {
  keys: Keys;
  node: Node;
  leaf?: Leaf;
  low: number;
  high: number;
  middle: number;
  key: number;
}

function* pickMiddle(bounds: Bounds): Steps<void> {
  const { keys, low, high } = bounds;
  bounds.middle = Math.floor((low + high) / 2);
  while (low < high && !bounds.leaf) {
    const { node } = bounds;
    const halves = node.halves === undefined ? yield* keys.split(node) : node.halves;
    if (!halves) bounds.leaf = yield* keys.leafOf(node);
    else {
      const { offset, key } = halves[1].low;
      if (offset >= low && offset < high) return void ([bounds.middle, bounds.key] = [offset, key]);
      bounds.node = halves[Number(offset < low)]!;
    }
  }
  if (low < high) bounds.key = bounds.leaf!.keys[stretchAt(bounds.leaf!, bounds.middle)]!;
}

/**
 * How far a band has got in each strand after `offset` bytes. If the middles add up to less than that, the one with the
 * lowest key lies before the cut; otherwise the one with the highest lies after it. So each step halves one strand.
 * @param slack The places may be off by this many bytes in all, which spares the last steps.
 */
export function* cutBand(strands: readonly Keys[], offset: number, slack = 0): Steps<number[]> {
  const all = strands.map((keys): Bounds => {
    const { start } = keys.strand;
    const high = start + Math.min(offset, lengthOf(keys.strand));
    return { keys, node: keys.root, leaf: undefined, low: start, high, middle: start, key: 0 };
  });
  const wanted = all.reduce((sum, { low }) => sum + low, offset);
  for (const bounds of all) yield* pickMiddle(bounds);
  let sum = all.reduce((total, { middle }) => total + middle, 0);
  let doubt = all.reduce((total, { low, high }) => total + high - low, 0);
  for (let open = all.filter(({ low, high }) => low < high); doubt > slack;) {
    const isShort = sum < wanted;
    let bounds = open[0]!;
    for (const other of open) if (other.key < bounds.key === isShort) bounds = other;
    sum -= bounds.middle;
    doubt -= bounds.high - bounds.low;
    if (isShort) bounds.low = bounds.middle + 1;
    else bounds.high = bounds.middle;
    yield* pickMiddle(bounds);
    sum += bounds.middle;
    doubt += bounds.high - bounds.low;
    if (bounds.low === bounds.high) open = open.filter((other) => other !== bounds);
  }
  const share = doubt && all.reduce((left, { low }) => left - low, wanted) / doubt;
  return all.map(({ low, high }) => low + Math.round((high - low) * share));
}

/** The offset of the byte that one strand has at `from`. */
export function* offsetInBand(strands: readonly Keys[], index: number, from: number): Steps<number> {
  const leaf = yield* strands[index]!.leafAt(from);
  const key = leaf.keys[stretchAt(leaf, from)]!;
  let offset = 0;
  function* add(keys: Keys, i: number): Steps<void> {
    const end = i === index ? from : yield* keys.firstAbove(key, i > index);
    offset += end - keys.strand.start;
  }
  yield* together(strands.map(add));
  return offset;
}

interface Cursor {
  keys: Keys;
  rank: number;
  from: number;
  leaf: Leaf;
  stretch: number;
  key: number;
}

const goesFirst = (a: Cursor, b: Cursor): boolean => a.key < b.key || (a.key === b.key && a.rank < b.rank);

/** Moves the top of a heap down to its place. */
function sink(heap: Cursor[]): void {
  const cursor = heap[0]!;
  let at = 0;
  for (let child; (child = 2 * at + 1) < heap.length; at = child) {
    if (child + 1 < heap.length && goesFirst(heap[child + 1]!, heap[child]!)) child++;
    if (goesFirst(cursor, heap[child]!)) break;
    heap[at] = heap[child]!;
  }
  heap[at] = cursor;
}

/** Adds the runs from a cut on, until they reach the offset `end` of the text or the end of the band. */
export function* addRuns(strands: readonly Keys[], cut: number[], end: number, runs: RunList): Steps<void> {
  const heap: Cursor[] = [];
  for (const [rank, keys] of strands.entries()) {
    const from = cut[rank]!;
    if (from >= keys.root.high.offset) continue;
    const leaf = yield* keys.leafAt(from);
    const stretch = stretchAt(leaf, from);
    heap.push({ keys, rank, from, leaf, stretch, key: leaf.keys[stretch]! });
  }
  heap.sort((a, b) => (goesFirst(a, b) ? -1 : 1));
  for (addWithinLeaves(heap, end, runs); runs.end < end; addWithinLeaves(heap, end, runs)) {
    const cursor = heap[0]!;
    if (cursor.from < cursor.keys.root.high.offset) {
      cursor.leaf = yield* cursor.keys.leafAt(cursor.from);
      [cursor.stretch, cursor.key] = [0, cursor.leaf.keys[0]!];
    } else if (heap.length === 1) return;
    else heap[0] = heap.pop()!;
    sink(heap);
  }
}

/** The hot loop, which V8 would not compile as well in a generator. It stops when the top of the heap has used up its leaf. */
function addWithinLeaves(heap: Cursor[], end: number, runs: RunList): void {
  for (; runs.end < end; sink(heap)) {
    const cursor = heap[0]!;
    const { from, leaf } = cursor;
    const length = Math.min(leaf.starts[++cursor.stretch]! - from, end - runs.end);
    runs.add(cursor.keys.strand, from, length);
    cursor.from += length;
    if (cursor.stretch === leaf.keys.length) return;
    cursor.key = leaf.keys[cursor.stretch]!;
  }
}
