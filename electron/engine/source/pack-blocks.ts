import { readSync } from 'node:fs';
import { FathomError } from '#shared/errors';
import type { Range } from '#shared/range';
import { copyBytes } from '../base/copy-bytes';
import { crc32 } from '../decode/crc32';
import { WasmLibrary } from '../decode/wasm-library';
import type { ZstdCalls } from '../decode/zstd';

// A pack is a text in blocks that are each compressed alone, so that any can be read by itself. Its table has a row for
// each block:
//
//   0   f64  where the block's packed bytes end
//   8   u32  their CRC-32
//   12  u32  how many LFs its text has, and the flags below

export const PACK_BLOCK_BYTES = 256 * 1024;
export const ROW = { end: 0, crc: 8, breaks: 12, length: 16 } as const;
export const BREAKS = { count: 2 ** 24 - 1, plain: 2 ** 24, allNul: 2 ** 25 } as const;

export interface PackDescription {
  kind: 'pack';
  /** It tells one pack from another. */
  serial: number;
  /** The start of the text, which is there before any block is. */
  head: Uint8Array;
  fd: number;
  table: DataView;
  /** Shared. Whoever meets a bad block sets it to 1, so that of several packs only this one is made again. */
  spoilt: Int32Array;
}

/** Where a block's packed bytes lie. */
export function placeOf({ table }: PackDescription, block: number): Range {
  const endOf = (index: number): number => (index < 0 ? 0 : table.getFloat64(index * ROW.length + ROW.end, true));
  return { start: endOf(block - 1), end: endOf(block) };
}

/** Reads overlap a little, and a screen's rows are read several times. */
const KEPT_BLOCKS = 8;

/** The blocks that a thread has unpacked last. */
class UnpackedBlocks {
  private readonly library = new WasmLibrary<ZstdCalls>('zstd');
  private readonly packed = this.library.calls.malloc(2 * PACK_BLOCK_BYTES);
  /** The latest last. */
  private readonly slots = Array.from({ length: KEPT_BLOCKS }, () => ({
    serial: -1,
    block: -1,
    start: this.library.calls.malloc(PACK_BLOCK_BYTES),
    length: 0,
  }));

  /** It lasts until the next is unpacked. */
  find({ serial }: PackDescription, block: number): Buffer | undefined {
    const index = this.slots.findIndex((slot) => slot.block === block && slot.serial === serial);
    if (index < 0) return undefined;
    const [slot] = this.slots.splice(index, 1);
    this.slots.push(slot!);
    return this.library.bytes.subarray(slot!.start, slot!.start + slot!.length);
  }

  /** @param fill Puts the block's packed bytes into the memory that it is given. */
  unpack(pack: PackDescription, block: number, fill: (into: Buffer, byteOffset: number) => unknown): Buffer {
    const { start, end } = placeOf(pack, block);
    const packed = this.library.bytes.subarray(this.packed, this.packed + end - start);
    const slot = Object.assign(this.slots[0]!, { serial: -1 });
    fill(packed, start);
    const sound = crc32(packed) === pack.table.getUint32(block * ROW.length + ROW.crc, true);
    const length = sound
      ? this.library.calls.ZSTD_decompress(slot.start, PACK_BLOCK_BYTES, this.packed, end - start)
      : -1;
    if (length < 0) {
      Atomics.store(pack.spoilt, 0, 1);
      throw new FathomError('bad-cache', 'The unpacked copy in the cache is damaged; open the file again.');
    }
    Object.assign(slot, { serial: pack.serial, block, length });
    return this.find(pack, block)!;
  }
}

let blocks: UnpackedBlocks | undefined;
export const unpackedBlocks = (): UnpackedBlocks => (blocks ??= new UnpackedBlocks());

/** Like `fs.readSync`. */
export function readPack(
  pack: PackDescription,
  buffer: Buffer,
  index: number,
  length: number,
  byteOffset: number,
): number {
  if (length === 0) return 0;
  const block = Math.floor(byteOffset / PACK_BLOCK_BYTES);
  const fill = (into: Buffer, at: number): number => readSync(pack.fd, into, 0, into.length, at);
  const [text, from] =
    byteOffset < pack.head.length
      ? [pack.head, byteOffset]
      : [
          unpackedBlocks().find(pack, block) ?? unpackedBlocks().unpack(pack, block, fill),
          byteOffset % PACK_BLOCK_BYTES,
        ];
  const part = text.subarray(from, from + length);
  copyBytes(part, buffer, index);
  return part.length;
}
