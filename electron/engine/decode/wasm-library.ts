import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Node's typings leave WebAssembly to the DOM library, which this layer does without. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

interface WithMemory {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
}

const PAGE_BYTES = 64 * 1024;
const modules = new Map<string, object>();

/**
 * A C library in WebAssembly, with a memory of its own that ends with it. `build/decoders.ts` takes each from its
 * package and puts it beside this code. The packages' own wrappers cannot stream, or do not say where they failed.
 */
export class WasmLibrary<Calls> {
  readonly calls: Calls & WithMemory;
  private view = Buffer.alloc(0);

  constructor(name: 'zstd' | 'xz' | 'bzip2' | 'deflate64') {
    if (!modules.has(name))
      modules.set(name, new WebAssembly.Module(readFileSync(join(__dirname, `${name}.generated.wasm`))));
    const unexpected = (): never => {
      throw new Error(`The ${name} decoder has failed.`);
    };
    this.calls = new WebAssembly.Instance(modules.get(name)!, {
      env: {
        emscripten_notify_memory_growth: () => undefined,
        emscripten_memcpy_big: (to: number, from: number, length: number) =>
          void this.bytes.copyWithin(to, from, from + length),
        emscripten_resize_heap: (size: number) =>
          this.calls.memory.grow(Math.ceil((size - this.bytes.length) / PAGE_BYTES)),
        exit: unexpected,
      },
      wasi_snapshot_preview1: { fd_close: unexpected, fd_seek: unexpected, fd_write: unexpected },
    }).exports as Calls & WithMemory;
  }

  /** Its memory. Any call may make that grow, which empties the views that were taken before. */
  get bytes(): Buffer {
    return this.view.length > 0 ? this.view : (this.view = Buffer.from(this.calls.memory.buffer));
  }
}
