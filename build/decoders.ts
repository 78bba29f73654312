import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DIST, ROOT } from './project';

/**
 * The file in which each package has its WebAssembly, alone or as Base64 in a script. `engine/decode/` calls that
 * directly, so these packages are pinned: read their exports again before an upgrade.
 */
const DECODERS = {
  zstd: 'zstddec/dist/zstddec-stream.mjs',
  xz: 'xz-decompress/dist/package/xz-decompress.js',
  bzip2: 'bzip2-wasm/bzip2-1.0.8/bzip2.wasm',
  deflate64: 'zlib-streams/dist/zlib-streams.wasm',
};

/** Puts each beside the source, where the tests find it, and beside the bundles. Returns the paths that it has read. */
export async function extractDecoders(): Promise<string[]> {
  for (const [name, path] of Object.entries(DECODERS)) {
    const bytes = await readFile(join(ROOT, 'node_modules', path));
    const wasm = path.endsWith('.wasm') ? bytes : Buffer.from(/AGFzbQE[\w+/]+/.exec(bytes.toString())![0], 'base64');
    for (const folder of [join(ROOT, 'electron/engine/decode'), DIST])
      await writeFile(join(folder, `${name}.generated.wasm`), wasm);
  }
  // The packer's own script looks for this beside itself.
  await copyFile(require.resolve('@foxglove/wasm-zstd/dist/wasm-zstd.wasm'), join(DIST, 'wasm-zstd.wasm'));
  return Object.values(DECODERS).map((path) => `node_modules/${path}`);
}
