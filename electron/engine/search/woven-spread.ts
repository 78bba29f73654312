import type { WovenSource } from '../weave/woven-source';
import type { WovenText } from '../weave/woven-text';
import { QUANTILES, type Search } from './search';

// Where the lines of a woven text's search lie: the sum of where they lie in its parts.

/** Edges that are closer than this are placed exactly. Others may be off by this share of the distance to the next. */
const EXACT_BYTES = 64 * 1024;
const SLACK = 0.25;
/** Among more parts than this a cut is slow, so only some are made, and each part is taken to run evenly between them. */
const CROWD = { parts: 32, cuts: 32 };
const KEPT_CUTS = 4096;
/** A stretch with more than one in so many of the lines is split in four, so often at most. */
const STRETCHES = 32;
const ROUNDS = 12;

/** A scan is reported many times for the same edges. The cut at an offset stays as the text grows. */
const knownCuts = new WeakMap<WovenSource, Map<string, number[]>>();

const powerBelow = (bytes: number): number => 2 ** Math.floor(Math.log2(bytes));

/** For each edge, its offset in each part. */
async function cutsAt(
  { source, isInterleaved, parts: { length: parts } }: WovenText,
  edges: readonly number[],
): Promise<number[][]> {
  const known = knownCuts.get(source) ?? knownCuts.set(source, new Map()).get(source)!;
  const cutAt = async (edge: number, slack: number): Promise<number[]> => {
    const offset = Math.min(edge, source.size);
    const key = `${offset} ${slack} ${parts}`;
    if (known.size > KEPT_CUTS) known.clear();
    const cut = known.get(key) ?? (await source.cutAt(offset, slack)).offsets;
    known.set(key, cut);
    return cut;
  };
  const step = powerBelow(source.size / CROWD.cuts);
  const between = async (edge: number): Promise<number[]> => {
    const start = edge - (edge % step);
    const [low, high] = [await cutAt(start, step), await cutAt(start + step, step)];
    const share = Math.min(1, (edge - start) / Math.max(1, Math.min(step, source.size - start)));
    return low.map((at, part) => Math.round(at + (high[part]! - at) * share));
  };

  const cuts: number[][] = [];
  for (const [i, edge] of edges.entries()) {
    const room = Math.min(edge - (edges[i - 1] ?? -Infinity), (edges[i + 1] ?? Infinity) - edge);
    const isCrowd = isInterleaved && parts > CROWD.parts && step >= EXACT_BYTES;
    const cut = await (isCrowd ? between(edge) : cutAt(edge, room < EXACT_BYTES ? 0 : powerBelow(room * SLACK)));
    cuts.push(cut.map((at, part) => Math.max(at, cuts[i - 1]?.[part] ?? 0)));
  }
  return cuts;
}

export async function wovenSpread(
  { text, parts }: Search & { text: WovenText },
  edges: readonly number[],
  signal?: AbortSignal,
): Promise<number[]> {
  const sums = edges.slice(1).map(() => 0);
  if (parts.every(({ tally }) => tally.total === 0)) return sums;
  const cuts = await cutsAt(text, edges);
  for (const [part, search] of parts.entries()) {
    const own = cuts.map((cut) => cut[part]!);
    const counts = search.tally.total > 0 ? await search.spread(own, signal) : [];
    counts.forEach((count, i) => (sums[i]! += count));
  }
  return sums;
}

/** They come from ever closer edges where many lines are. */
export async function wovenQuantiles(search: Search, signal?: AbortSignal): Promise<number[]> {
  const { text, tally } = search;
  if (tally.total === 0) return [];
  // Powers of two stay where they are while the text grows.
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(text.size / STRETCHES)));
  let edges = Array.from({ length: Math.ceil(text.size / step) + 1 }, (_, i) => i * step);
  let counts = await search.spread(edges, signal);
  const total = counts.reduce((sum, count) => sum + count, 0);
  for (let round = 0; round < ROUNDS; round++) {
    const closer = edges.flatMap((edge, i) => {
      const quarter = ((edges[i + 1] ?? edge) - edge) / 4;
      const isHeavy = counts[i]! > Math.max(1, (2 * total) / STRETCHES) && quarter >= 16;
      return isHeavy ? [0, 1, 2, 3].map((n) => edge + n * quarter) : edge;
    });
    if (closer.length === edges.length) break;
    counts = await search.spread((edges = closer), signal);
  }
  const parts = Math.min(QUANTILES, total);
  let [stretch, before] = [0, 0];
  return Array.from({ length: parts && parts + 1 }, (_, i) => {
    const rank = (i * total) / parts;
    while (stretch < counts.length - 1 && before + counts[stretch]! < rank + Number(i < parts))
      before += counts[stretch++]!;
    const share = Math.max(0, rank - before) / (counts[stretch] || 1);
    return Math.min(text.size, Math.floor(edges[stretch]! + share * (edges[stretch + 1]! - edges[stretch]!)));
  });
}
