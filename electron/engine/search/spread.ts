import { firstIndex } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import type { BlockScan } from '../scan/block-scan';
import { QUANTILES } from './search';

// Where a search's lines lie. The counts place them to a block, and within one they are taken to lie evenly. Where that
// would show, the block is listed.

interface Counted {
  text: TextFile;
  scan: BlockScan;
  listing(block: number, signal?: AbortSignal): Promise<Float64Array>;
}

/** Listings of blocks that are kept, measured in lines, so that paging through one block lists it once. */
export const KEPT_LINES = 100_000;
export const MAX_BLOCKS_LISTED = 64;
/** In a part of up to this many blocks, it shows. */
const NARROW_BLOCKS = 4;

/** How many of a block's listed lines start before an offset. */
export function listedBefore(lines: Float64Array, offset: number): number {
  return firstIndex(lines.length / 3, (index) => lines[3 * index]! >= offset);
}

/** It has so large a share of the lines that few blocks can. */
const isHeavy = (count: number, total: number): boolean => count * MAX_BLOCKS_LISTED >= total;

/** Lists the first set of blocks that is small enough for its listings to be kept. */
async function listingsOf(
  search: Counted,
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
function lengthOf({ text: { size, geometry } }: Counted, block: number): number {
  return Math.max(1, Math.min(geometry.blockBytes, size - block * geometry.blockBytes));
}

export async function spreadOf(search: Counted, edges: readonly number[], signal?: AbortSignal): Promise<number[]> {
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

export async function quantilesOf(search: Counted, signal?: AbortSignal): Promise<number[]> {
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
