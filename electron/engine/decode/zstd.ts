import type { ByteQueue } from './byte-queue';
import { Damage, cutOff, needsMemory, otherBytes, wrongChecksum } from './damage';
import { WasmLibrary } from './wasm-library';

export interface ZstdCalls {
  malloc(length: number): number;
  ZSTD_createDCtx(): number;
  /** These two give an error as its number, negated. */
  ZSTD_decompress(to: number, room: number, from: number, length: number): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** The largest block, and the largest window that libzstd allows unless it is told otherwise. */
const BLOCK_BYTES = 128 * 1024;
const WINDOW_BYTES = 128 * 1024 * 1024;
const OUTPUT_BYTES = 4 * BLOCK_BYTES;
const BLOCK_HEADER_BYTES = 3;
/** The fields of libzstd's buffers, after the address. */
const [SIZE, POSITION] = [4, 8];
const ERROR = { noFrame: 10, window: 16, checksum: 22, dictionary: 32 };

function damageOf(code: number): Damage {
  if (code === ERROR.noFrame) return otherBytes();
  if (code === ERROR.window) return needsMemory(WINDOW_BYTES);
  if (code === ERROR.dictionary) return new Damage('was packed with a dictionary', 'unpack it with its own tool');
  return new Damage('is damaged');
}

/**
 * A call that fails gives none of its text, so each gets no more than the rest of one block. libzstd says how much
 * that is, with the next block's header.
 */
export async function* unzstd(input: ByteQueue): AsyncGenerator<Buffer> {
  const library = new WasmLibrary<ZstdCalls>('zstd');
  const { calls } = library;
  const context = calls.ZSTD_createDCtx();
  const bufferOf = (length: number): { fields: number; start: number } => {
    const fields = calls.malloc(12 + length);
    library.bytes.writeUInt32LE(fields + 12, fields);
    library.bytes.writeUInt32LE(length, fields + SIZE);
    return { fields, start: fields + 12 };
  };
  const [from, to] = [bufferOf(BLOCK_BYTES), bufferOf(OUTPUT_BYTES)];
  let wanted = 0;
  for (let held; (held = await input.peek(1)).length > 0;) {
    let [used, filled] = [0, 0];
    library.bytes.writeUInt32LE(0, to.fields + POSITION);
    while (used < held.length && filled <= OUTPUT_BYTES - BLOCK_BYTES && wanted >= 0) {
      const step = wanted > BLOCK_HEADER_BYTES ? Math.min(wanted - BLOCK_HEADER_BYTES, BLOCK_BYTES) : wanted || 1;
      library.bytes.writeUInt32LE(held.copy(library.bytes, from.start, used, used + step), from.fields + SIZE);
      library.bytes.writeUInt32LE(0, from.fields + POSITION);
      wanted = calls.ZSTD_decompressStream(context, to.fields, from.fields);
      used += library.bytes.readUInt32LE(from.fields + POSITION);
      filled = library.bytes.readUInt32LE(to.fields + POSITION);
    }
    await input.take(used);
    if (filled > 0) yield library.bytes.subarray(to.start, to.start + filled);
    if (wanted === -ERROR.checksum && (await input.peek(1)).length === 0) throw wrongChecksum();
    if (wanted < 0) throw damageOf(-wanted);
  }
  if (wanted > 0) throw cutOff();
}
