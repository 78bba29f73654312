import { firstIndex } from '#shared/range';
import type { Keys, Node } from './keys';
import { together, type Steps } from './steps';

// To find a cut takes one read after another, and in a window each costs a turn of the event loop. So the cut's key is
// guessed first, and all strands go down their trees towards it together. The guess gets better with each level. A wrong
// one only wastes a read, since the trees are the same whoever works them out.

/** Enough for a terabyte, with some wrong turns. */
const MOST_ROUNDS = 40;
/** A guess tries this many keys between those that it lies between. */
const GUESSES = 2 ** 20;

/** The deepest node that has been worked out and holds a key. */
function nodeAt({ root }: Keys, key: number): Node {
  let node = root;
  while (node.halves) node = node.halves[Number(node.halves[1].low.key <= key)]!;
  return node;
}

/** About how many bytes of a strand have lower keys. */
function bytesBelow(keys: Keys, key: number): number {
  const { low, high } = nodeAt(keys, key);
  const share = high.key - low.key < Infinity ? (key - low.key) / (high.key - low.key) : 0.5;
  return low.offset + (high.offset - low.offset) * share - keys.strand.start;
}

/** The lowest and the highest key of a strand's anchors. */
const knownEnds = (keys: Keys): number[] => [
  nodeAt(keys, -Number.MAX_VALUE).high.key,
  nodeAt(keys, Number.MAX_VALUE).low.key,
];

function guessKey(strands: readonly Keys[], offset: number): number {
  const ends = strands.flatMap(knownEnds).filter(Number.isFinite);
  if (ends.length === 0) return 0;
  const [low, high] = [Math.min(...ends) - 1, Math.max(...ends) + 1];
  const keyAt = (index: number): number => low + ((high - low) * index) / GUESSES;
  const isPast = (key: number): boolean => strands.reduce((sum, keys) => sum + bytesBelow(keys, key), 0) >= offset;
  return keyAt(firstIndex(GUESSES, (index) => isPast(keyAt(index))));
}

/** Works out most of what `cutBand` will ask for. */
export function* readAhead(strands: readonly Keys[], offset: number): Steps<void> {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const key = guessKey(strands, offset);
    const nodes = strands.map((keys) => nodeAt(keys, key));
    const splits = strands.flatMap((keys, i) => (nodes[i]!.halves === undefined ? [keys.split(nodes[i]!)] : []));
    if (splits.length === 0) return yield* together(strands.map((keys, i) => keys.leafOf(nodes[i]!)));
    yield* together(splits);
  }
}
