import type { Direction } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';

/** A request reads this many blocks of a run itself. Beyond them it is a scan, and the index's workers take over. */
const DIRECT_BLOCKS = 3;

export interface RunEdge {
  offset: number;
  /** False if the run may go on: the scan has been asked to find out. */
  final: boolean;
}

/** Asks for the blocks from `block` onwards to be scanned until one is not all NULs. */
export type MeasureRun = (block: number, direction: Direction) => void;

/** The first block from `block` that is not known to be all NULs. */
export function skipNulBlocks({ lines }: TextFile, block: number, direction: Direction): number {
  while (lines.scan.counts.isAllNul(block)) block += direction;
  return block;
}

/** One end of the run of zero bytes at `offset`, as far as it is known without a scan. */
export async function nulRunEdge(
  text: TextFile,
  offset: number,
  direction: Direction,
  measure: MeasureRun,
): Promise<RunEdge> {
  const { blockBytes } = text.geometry;
  const reader = new WindowReader(text.source, 0);
  const edge = direction > 0 ? reader.size : text.format.dataStart;
  for (let reads = 0; ; reads++) {
    const from = Math.floor((direction > 0 ? offset : offset - 1) / blockBytes);
    const block = skipNulBlocks(text, from, direction);
    if (block !== from) offset = (direction > 0 ? block : block + 1) * blockBytes;
    if ((edge - offset) * direction <= 0) return { offset: edge, final: true };
    if (reads >= DIRECT_BLOCKS && !text.lines.scan.counts.isKnown(block)) {
      measure(block, direction);
      return { offset, final: false };
    }

    const start = direction > 0 ? offset : Math.max(edge, block * blockBytes);
    const end = direction > 0 ? Math.min(edge, (block + 1) * blockBytes) : offset;
    const { bytes } = await reader.cover(start, end);
    const zeros = countZeros(bytes, direction);
    offset += direction * zeros;
    if (zeros < bytes.length) return { offset, final: true };
  }
}

const ZEROS = Buffer.alloc(4096);

/** How many zero bytes there are at the start of `bytes`, or going backwards, at the end. */
function countZeros(bytes: Buffer, direction: Direction): number {
  const at = (count: number, length: number): number => (direction > 0 ? count : bytes.length - count - length);
  let count = 0;
  while (
    count + ZEROS.length <= bytes.length &&
    ZEROS.equals(bytes.subarray(at(count, ZEROS.length)).subarray(0, ZEROS.length))
  ) {
    count += ZEROS.length;
  }
  while (count < bytes.length && bytes[at(count, 1)] === 0) count++;
  return count;
}
