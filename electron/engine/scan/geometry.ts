import { limits } from '#shared/limits';
import { clamp, type Range } from '#shared/range';
import { PART_BYTES } from '../kernel/layout';

/** The sizes that tests shrink, so that a few bytes cross every kind of edge. */
export interface Geometry {
  blockBytes: number;
  rowBytes: number;
  nulFoldBytes: number;
  regexLineBytes: number;
  regexMatchBytes: number;
  /** No more than `regexLineBytes`, so a line that is too long to test whole is the last of its entry. */
  entryBytes: number;
}

export const GEOMETRY: Geometry = {
  /** Small enough to count lines in on each jump. */
  blockBytes: 256 * 1024,
  rowBytes: limits.rowBytes,
  nulFoldBytes: limits.nulFoldBytes,
  regexLineBytes: limits.regexLineBytes,
  regexMatchBytes: limits.regexMatchBytes,
  entryBytes: limits.entryBytes,
};

/**
 * So many blocks are read and searched at once, as a *part*. With fewer, the steps around the kernel cost as much as the
 * kernel. Only the last line of a part can be too long to test whole.
 */
export function partBlocks({ blockBytes, regexLineBytes }: Geometry): number {
  return clamp(Math.floor(Math.min(regexLineBytes, PART_BYTES) / blockBytes), 1, 4);
}

/**
 * Groups blocks that follow each other into parts. `first` is the place of a part's first block in the list.
 * @param double Lines that are only counted can be taken two parts at a time.
 */
export function partsOf(
  blocks: number[],
  geometry: Geometry,
  double: boolean,
): (Range & { first: number; count: number })[] {
  const { blockBytes } = geometry;
  const most = partBlocks(geometry) * (double ? 2 : 1);
  const parts: ReturnType<typeof partsOf> = [];
  for (let first = 0, count; first < blocks.length; first += count) {
    const block = blocks[first]!;
    for (count = 1; count < most && blocks[first + count] === block + count;) count++;
    parts.push({ start: block * blockBytes, end: (block + count) * blockBytes, first, count });
  }
  return parts;
}
