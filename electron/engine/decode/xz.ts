import { ByteQueue } from './byte-queue';
import { Damage, Fault, cutOff, needsMemory, otherBytes, upToFault, wrongChecksum, type Reread } from './damage';
import { WasmLibrary } from './wasm-library';
import { blocksOf, isCheckedBySha256 } from './xz-blocks';

interface XzCalls {
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

/** The words of a context, and the results of XZ Embedded. */
const FIELD = { bufferBytes: 0, input: 1, inputUsed: 2, output: 4, outputFilled: 5, outputLimit: 6 };
const RESULT = { ok: 0, end: 1, noMemory: 3, memoryLimit: 4, format: 5, options: 6 };
/** That of `xz -9`. */
const WINDOW_BYTES = 64 * 1024 * 1024;
const STEP_BYTES = 4096;
/** The decoder waits for 21 bytes of input before each symbol, and before the rest of one that it has begun. */
const LOOKAHEAD_BYTES = 64;

function damageOf(result: number): Damage {
  if (result === RESULT.memoryLimit || result === RESULT.noMemory) return needsMemory(WINDOW_BYTES);
  if (result === RESULT.format) return otherBytes();
  if (result === RESULT.options) return new Damage('has a filter that is not read here', 'pipe it through "xz -dc"');
  return new Fault('is damaged');
}

export function unxz(input: ByteQueue, reread?: Reread): AsyncGenerator<Buffer> {
  return upToFault(input, reread, STEP_BYTES, (bytes, from) => new XzDecoder(from?.text).unpack(bytes));
}

class XzDecoder {
  private readonly library = new WasmLibrary<XzCalls>('xz');
  private context = 0;
  private result = RESULT.ok;
  private given = 0;

  constructor(private bytewiseFrom = Infinity) {}

  async *unpack(input: ByteQueue): AsyncGenerator<Buffer> {
    let hashesHold = true;
    while (await isCheckedBySha256(input)) {
      for await (const block of blocksOf(input)) {
        const hash = (await import('node:crypto')).createHash('sha256');
        for await (const text of this.unpackAll(new ByteQueue(block.bytes))) {
          hash.update(text);
          yield text;
        }
        if ((await input.peek(1)).length === 0) yield this.heldBack();
        hashesHold = hash.digest().equals(await block.hash()) && hashesHold;
      }
      await input.skipWhile((byte) => byte === 0);
    }
    if ((await input.peek(1)).length > 0) {
      yield* this.unpackAll(input);
      // No bytes tell the decoder that there are no more.
      yield* this.feed(Buffer.alloc(0));
      if (this.result !== RESULT.end) {
        yield this.heldBack();
        throw cutOff();
      }
    }
    if (!hashesHold) throw wrongChecksum();
  }

  /** With a new decoder, which goes on from stream to stream. */
  private async *unpackAll(input: ByteQueue): AsyncGenerator<Buffer> {
    const { calls } = this.library;
    if (this.context) calls.destroy_context(this.context);
    this.context = calls.create_context();
    for (let held; (held = await input.peek(1)).length > 0;) {
      yield* this.feed(held.subarray(0, this.get(FIELD.bufferBytes)));
      if (this.result !== RESULT.ok) throw damageOf(this.result);
      await input.take(this.get(FIELD.inputUsed));
    }
  }

  /** Steps until the bytes are used up and their text is out, or the stream has stopped. */
  private *feed(bytes: Buffer): Generator<Buffer> {
    const { library, context } = this;
    const [output, room] = [this.get(FIELD.output), this.get(FIELD.bufferBytes)];
    bytes.copy(library.bytes, this.get(FIELD.input));
    library.calls.supply_input(context, bytes.length);
    for (let more = true; more;) {
      let filled = 0;
      this.set(FIELD.outputFilled, 0);
      while (more && filled < room) {
        const limit = Math.min(
          room,
          filled + Math.max(1, Math.min(STEP_BYTES, this.bytewiseFrom - this.given - filled)),
        );
        this.set(FIELD.outputLimit, limit);
        this.result = library.calls.get_next_output(context);
        filled = this.get(FIELD.outputFilled);
        more = this.result === RESULT.ok && (filled === limit || this.get(FIELD.inputUsed) < bytes.length);
      }
      this.given += filled;
      if (filled > 0) yield library.bytes.subarray(output, output + filled);
    }
  }

  /** The text of the last bytes of a stream that is cut off: what they give whether the lowest or the highest follow. */
  private heldBack(): Buffer {
    const saved = Buffer.from(this.library.bytes);
    this.bytewiseFrom = 0;
    const [low, high] = [0, 0xff].map((byte) => {
      saved.copy(this.library.bytes);
      return Buffer.concat(Array.from(this.feed(Buffer.alloc(LOOKAHEAD_BYTES, byte)), (text) => Buffer.from(text)));
    }) as [Buffer, Buffer];
    const differs = low.findIndex((byte, i) => byte !== high[i]);
    return differs < 0 ? low : low.subarray(0, differs);
  }

  private get(field: number): number {
    return this.library.bytes.readUInt32LE(this.context + 4 * field);
  }

  private set(field: number, value: number): void {
    this.library.bytes.writeUInt32LE(value, this.context + 4 * field);
  }
}
