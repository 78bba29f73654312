import type { ByteQueue } from './byte-queue';
import { Damage, cutOff, otherBytes, takeExactly, wrongChecksum } from './damage';
import { WasmLibrary } from './wasm-library';

// libbz2 is here only as a call that unpacks a whole file. But a stream's blocks are independent, and each starts with
// a mark, at any bit, and its checksum. So each is cut out and made a file of its own.

interface Bzip2Calls {
  emscripten_stack_init(): void;
  malloc(length: number): number;
  free(address: number): void;
  BZ2_bzBuffToBuffDecompress(to: number, room: number, from: number, length: number, small: 0, verbosity: 0): number;
}

const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;
const MARK_BITS = 48;
const HEADER_BITS = MARK_BITS + 32;
/** 900,000 symbols of 20 bits, and their tables. */
const MOST_PACKED_BYTES = 2.5 * 1024 * 1024;
/** For the text of a block: what nearly always serves, and what runs of 255 bytes can make of it. */
const TEXT_ROOMS = [2 * 1024 * 1024, 900_000 * 52];
const [OK, OUTPUT_FULL] = [0, -8];

/** At most 48 bits, the highest first. Past the end they are zeros. */
function bitsAt(bytes: Buffer, bit: number, count: number): number {
  let value = 0;
  for (const end = bit + count; bit < end; bit++) value = 2 * value + (((bytes[bit >> 3] ?? 0) >> (7 - (bit & 7))) & 1);
  return value;
}

function putBits(bytes: Buffer, bit: number, count: number, value: number): void {
  for (let at = bit + count - 1; at >= bit; at--, value = Math.floor(value / 2))
    bytes[at >> 3] = (bytes[at >> 3]! & ~(0x80 >> (at & 7))) | (value % 2 ? 0x80 >> (at & 7) : 0);
}

/** For the second and third byte that a mark touches: a bit for each place in the first at which it can then start. */
const STARTS = new Uint8Array(2 ** 16);
for (const mark of [BLOCK_MARK, END_MARK])
  for (let shift = 0; shift < 8; shift++) STARTS[Math.floor(mark / 2 ** (24 + shift)) % 2 ** 16]! |= 1 << shift;

/** The first bit from `from` on at which the input has a mark. Without one, -1. */
async function nextMark(input: ByteQueue, from: number): Promise<number> {
  for (let at = from >> 3; at < MOST_PACKED_BYTES;) {
    const bytes = await input.peek(at + 7);
    if (bytes.length < at + 7) break;
    for (; at + 7 <= bytes.length; at++) {
      for (let shifts = STARTS[(bytes[at + 1]! << 8) | bytes[at + 2]!]!, bit = 8 * at; shifts; shifts >>= 1, bit++)
        if (shifts & 1 && bit >= from && [BLOCK_MARK, END_MARK].includes(bitsAt(bytes, bit, MARK_BITS))) return bit;
    }
  }
  return -1;
}

class BlockDecoder {
  private readonly library = new WasmLibrary<Bzip2Calls>('bzip2');
  private readonly packed: number;
  private readonly length: number;
  private text = { start: 0, room: 0 };

  constructor() {
    const { calls } = this.library;
    calls.emscripten_stack_init();
    this.packed = calls.malloc(MOST_PACKED_BYTES + 32);
    this.length = calls.malloc(4);
    this.makeRoom(TEXT_ROOMS[0]!);
  }

  /** The text of the block between two bits, or nothing if it is not sound. */
  unpack(bytes: Buffer, start: number, end: number): Buffer | undefined {
    const length = this.makeFile(bytes, start, end, true);
    return this.run(length) === OK ? this.textOf(this.library.bytes.readUInt32LE(this.length)) : undefined;
  }

  /** What `bzip2` writes of a block that is not. The call does not say how much that is, so zeros mark the rest. */
  salvage(bytes: Buffer, start: number): Buffer {
    const length = this.makeFile(bytes, start, 8 * Math.min(bytes.length, MOST_PACKED_BYTES), false);
    this.textOf(this.text.room).fill(0);
    this.run(length);
    return this.textOf(this.textOf(this.text.room).findLastIndex((byte) => byte !== 0) + 1);
  }

  private makeFile(bytes: Buffer, start: number, end: number, closed: boolean): number {
    const bits = 32 + end - start;
    const length = closed ? Math.ceil((bits + HEADER_BITS) / 8) : Math.ceil(bits / 8);
    const file = this.library.bytes.subarray(this.packed, this.packed + length);
    file.write('BZh9');
    for (let to = 4, from = start >> 3, shift = start & 7; 8 * to < bits; to++, from++)
      file[to] = (bytes[from]! << shift) | ((bytes[from + 1] ?? 0) >> (8 - shift));
    if (closed) {
      putBits(file, bits, MARK_BITS, END_MARK);
      putBits(file, bits + MARK_BITS, 32, bitsAt(bytes, start + MARK_BITS, 32));
    }
    return length;
  }

  private run(length: number): number {
    const { library, text } = this;
    library.bytes.writeUInt32LE(text.room, this.length);
    const result = library.calls.BZ2_bzBuffToBuffDecompress(text.start, this.length, this.packed, length, 0, 0);
    if (result !== OUTPUT_FULL || text.room === TEXT_ROOMS[1]) return result;
    this.makeRoom(TEXT_ROOMS[1]!);
    return this.run(length);
  }

  private makeRoom(room: number): void {
    this.library.calls.free(this.text.start);
    this.text = { start: this.library.calls.malloc(room), room };
    this.textOf(room).fill(0);
  }

  private textOf(length: number): Buffer {
    return this.library.bytes.subarray(this.text.start, this.text.start + length);
  }
}

export async function* bunzip2(input: ByteQueue): AsyncGenerator<Buffer> {
  const decoder = new BlockDecoder();
  let checksumsHold = true;
  do {
    await takeExactly(input, 4);
    for (let start = 0, checksum = 0; ;) {
      const headerBytes = Math.ceil((start + HEADER_BITS) / 8);
      const header = await input.peek(headerBytes);
      if (header.length < headerBytes) throw cutOff();
      const own = bitsAt(header, start + MARK_BITS, 32);
      if (bitsAt(header, start, MARK_BITS) === END_MARK) {
        checksumsHold &&= own === checksum;
        await input.take(headerBytes);
        break;
      }
      const { text, end } = await nextBlock(input, decoder, start);
      yield text;
      if (end < 0)
        throw (await nextMark(input, start + HEADER_BITS)) < 0 ? cutOffOrDamaged() : new Damage('is damaged');
      checksum = (((checksum << 1) | (checksum >>> 31)) ^ own) >>> 0;
      await input.take(end >> 3);
      start = end & 7;
    }
    await input.skipWhile((byte) => byte === 0);
  } while (/^BZh[1-9]/.test((await input.peek(4)).toString('latin1', 0, 4)));
  if (!checksumsHold) throw wrongChecksum();
  if ((await input.peek(1)).length > 0) throw otherBytes();
}

/** With no mark to come, the two cannot be told apart. */
const cutOffOrDamaged = (): Damage => new Damage('is cut off or damaged');

/** The bits of a mark can also lie in a block by chance, so the one after gets a try. A damaged block ends at -1. */
async function nextBlock(
  input: ByteQueue,
  decoder: BlockDecoder,
  start: number,
): Promise<{ text: Buffer; end: number }> {
  for (let tries = 0, end = start + HEADER_BITS; tries < 2 && (end = await nextMark(input, end + 1)) >= 0; tries++) {
    const text = end < 8 * MOST_PACKED_BYTES && decoder.unpack(await input.peek(1), start, end);
    if (text) return { text, end };
  }
  return { text: decoder.salvage(await input.peek(1), start), end: -1 };
}
