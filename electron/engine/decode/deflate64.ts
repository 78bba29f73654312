import type { ByteQueue } from './byte-queue';
import { Damage, cutOff } from './damage';
import { WasmLibrary } from './wasm-library';

interface Deflate64Calls {
  _initialize(): void;
  malloc(length: number): number;
  inflate9_new(): number;
  inflate9_init_raw(stream: number): number;
  /** Gives zlib's result in the highest byte, and in the others how much it wrote. */
  inflate9_process(stream: number, from: number, length: number, to: number, room: number, flush: 0): number;
  inflate9_last_consumed(stream: number): number;
}

const BUFFER_BYTES = { input: 32 * 1024, output: 256 * 1024 };
const [OK, END, NO_PROGRESS] = [0, 1, -5];

/** What Windows Explorer uses for a large file in a zip. */
export async function* inflate64(input: ByteQueue): AsyncGenerator<Buffer> {
  const library = new WasmLibrary<Deflate64Calls>('deflate64');
  const { calls } = library;
  calls._initialize();
  const [from, to] = [calls.malloc(BUFFER_BYTES.input), calls.malloc(BUFFER_BYTES.output)];
  const stream = calls.inflate9_new();
  calls.inflate9_init_raw(stream);
  for (let result = OK; result !== END;) {
    const length = (await input.peek(1)).copy(library.bytes, from, 0, BUFFER_BYTES.input);
    const outcome = calls.inflate9_process(stream, from, length, to, BUFFER_BYTES.output, 0);
    await input.take(calls.inflate9_last_consumed(stream));
    yield library.bytes.subarray(to, to + (outcome & 0xffffff));
    result = outcome >> 24;
    if (result < OK) throw result === NO_PROGRESS ? cutOff() : new Damage('is damaged');
  }
}
