import { wovenQuantiles, wovenSpread } from './woven-spread';
import { WovenSearch } from './woven-search';
import { KEPT_LINES, MAX_BLOCKS_LISTED, listedBefore, type Search } from './search';

// Where a search's lines lie. The counts place them to a block, and within one they are taken to lie evenly. Where that
// would show, the block is listed.

/** About one for each pixel of a scrollbar. */
const QUANTILES = 512;
/** In a part of up to this many blocks, it shows. */
const NARROW_BLOCKS = 4;

/** It has so large a share of the lines that few blocks can. */
const isHeavy = (count: number, total: number): boolean => count * MAX_BLOCKS_LISTED >= total;

/** Lists the first set of blocks that is small enough for its listings to be kept. */
async function listingsOf(
  search: Search,
  choices: number[][],
  signal?: AbortSignal,
): Promise<Map<number, Float64Array>> {
  const { counts } = search.scan;
  const isSmall = (blocks: number[]): boolean =>
    blocks.length <= MAX_BLOCKS_LISTED && blocks.reduce((sum, block) => sum + counts.get(block), 0) <= KEPT_LINES / 2;
  const withLines = (blocks: number[]): number[] =>
    [...new Set(blocks)].filter((block) => counts.isKnown(block) && counts.get(block) > 0);
  const listings = new Map<number, Float64Array>();
  for (const block of choices.map(withLines).find(isSmall) ?? [])
    listings.set(block, await search.listing(block, signal));
  return listings;
}

/** The bytes of a block, which for the last are fewer. */
function lengthOf({ text: { size, geometry } }: Search, block: number): number {
  return Math.max(1, Math.min(geometry.blockBytes, size - block * geometry.blockBytes));
}

/** As `SearchStatus.spread`. */
export async function spreadOf(search: Search, edges: readonly number[], signal?: AbortSignal): Promise<number[]> {
  if (search instanceof WovenSearch) return wovenSpread(search, edges, (part, own) => spreadOf(part, own, signal));
  const { counts } = search.scan;
  const { blockBytes } = search.text.geometry;
  const blockOf = (offset: number): number => Math.min(counts.length, Math.floor(offset / blockBytes));
  const isNear = (edge: number, other = Infinity): boolean => Math.abs(other - edge) <= NARROW_BLOCKS * blockBytes;
  const narrow = edges.filter((edge, i) => isNear(edge, edges[i - 1]) || isNear(edge, edges[i + 1]));
  const heavy = edges.map(blockOf).filter((block) => isHeavy(counts.get(block), counts.total));
  const listings = await listingsOf(search, [[...heavy, ...narrow.map(blockOf)], heavy], signal);

  const inBlockBefore = (offset: number): number => {
    const block = blockOf(offset);
    const lines = listings.get(block);
    const share = Math.min(1, (offset - block * blockBytes) / lengthOf(search, block));
    return lines ? listedBefore(lines, offset) : Math.round(counts.get(block) * share);
  };
  return edges.slice(1).map((end, i) => {
    const start = edges[i]!;
    return Math.max(0, counts.sum(blockOf(start), blockOf(end)) + inBlockBefore(end) - inBlockBefore(start));
  });
}

/** As `SearchStatus.quantiles`. */
export async function quantilesOf(search: Search, signal?: AbortSignal): Promise<number[]> {
  if (search instanceof WovenSearch)
    return wovenQuantiles(search, QUANTILES, (edges) => spreadOf(search, edges, signal));
  const { counts } = search.scan;
  const { blockBytes } = search.text.geometry;
  if (counts.total === 0) return [];
  const mean = counts.total / Math.max(1, counts.knownBlocks);
  const total = Math.round(counts.estimate(0, counts.length, mean));
  const parts = Math.min(QUANTILES, total);
  const ranks = Array.from({ length: parts + 1 }, (_, i) => Math.min(total - 1, Math.floor((i * total) / parts)));
  const places = counts.locate(ranks, mean).map((place) => ({
    ...place,
    weight: counts.estimate(place.block, place.block + 1, mean),
  }));
  const heavy = places.filter(({ weight }) => isHeavy(weight, total)).map(({ block }) => block);
  const listings = await listingsOf(search, [heavy], signal);

  let last = 0;
  return places.map(({ block, rank, weight }, i) => {
    const isEnd = Number(i === parts);
    const listed = listings.get(block)?.[3 * Math.floor(rank) + isEnd];
    const share = Math.min(1, (rank + isEnd) / (weight || 1));
    return (last = Math.max(last, listed ?? Math.floor(block * blockBytes + share * lengthOf(search, block))));
  });
}
