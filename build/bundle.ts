import { chmod, copyFile, mkdir, readFile, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build as esbuild, type BuildOptions } from 'esbuild';
import type { Plugin } from 'vite' with { 'resolution-mode': 'import' };
import { writeBytecode } from './bytecode';
import { extractDecoders } from './decoders';
import { fingerprintOf } from './fingerprint';
import { writeNotices } from './notices';
import { CACHE, DIST, ROOT, run } from './project';

/** Large libraries that most runs never need. Each is a file of its own, so that start-up does not even parse it. */
const LAZY_LIBRARIES = [
  'iconv-lite',
  '@eslint-community/regexpp',
  'ws',
  'proper-lockfile',
  'write-file-atomic',
  'yauzl',
];
const vendorName = (library: string): string => `vendor-${library.split('/').at(-1)}`;

/** The oldest runtime that is tested is Electron 25: Node 18 and Chromium 114. */
const NODE_OPTIONS: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node18',
  mainFields: ['module', 'main'],
  supported: { 'dynamic-import': false },
  outdir: DIST,
  outExtension: { '.js': '.cjs' },
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  logLevel: 'warning',
};

/** No bundler lists these: the font comes through a style sheet, and the kernel holds AssemblyScript's library. */
const UNLISTED_INPUTS = ['node_modules/@fontsource/jetbrains-mono/', 'node_modules/assemblyscript/'];

const STAMP = join(DIST, '.built');

async function compileKernel(): Promise<void> {
  const folder = join(ROOT, 'electron/engine/kernel');
  const [inlined, wasm] = [join(CACHE, 'kernel/assembly'), join(CACHE, 'kernel.wasm')];
  // `@inline` on a function is not TypeScript, so it is added here, where the linter and the formatter do not see it.
  await mkdir(inlined, { recursive: true });
  await copyFile(join(folder, 'layout.ts'), join(inlined, '../layout.ts'));
  for (const name of await readdir(join(folder, 'assembly'))) {
    const text = await readFile(join(folder, 'assembly', name), 'utf8');
    await writeFile(join(inlined, name), text.replace(/^function /gm, '@inline function '));
  }
  const options = '-O3 --noAssert --enable simd --runtime stub --initialMemory 1'.split(' ');
  await run(process.execPath, [
    join(ROOT, 'node_modules/assemblyscript/bin/asc.js'),
    join(inlined, 'kernel.ts'),
    '--outFile',
    wasm,
    ...options,
  ]);
  const source = `// Built from assembly/kernel.ts.\nexport const KERNEL_BASE64 = '${await readFile(wasm, 'base64')}';\n`;
  await writeFile(join(folder, 'binary.generated.ts'), source);
}

/** Returns the paths of the source files that went in. */
export async function bundleNode(): Promise<string[]> {
  await compileKernel();
  const own: BuildOptions = {
    ...NODE_OPTIONS,
    // The packer names its binary for the bundlers of web pages, in a branch that Node never takes.
    external: ['electron', './wasm-zstd.wasm'],
    plugins: [
      {
        // To load this module is to read every property of `process`, and some of those load further modules.
        name: 'global-process',
        setup(build) {
          build.onResolve({ filter: /^node:process$/ }, () => ({ path: 'process', namespace: 'global' }));
          build.onLoad({ filter: /^/, namespace: 'global' }, () => ({ contents: 'module.exports = process' }));
        },
      },
      {
        // Commander asks for this at once, and needs it only for commands that are programs of their own.
        name: 'late-child-process',
        setup(build) {
          build.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
            /[\\/]commander[\\/]/.test(importer) ? { path: 'child-process', namespace: 'late' } : undefined,
          );
          build.onLoad({ filter: /^/, namespace: 'late' }, () => ({
            contents: `module.exports = new Proxy({}, { get: (_, name) => require('node:child_process')[name] })`,
          }));
        },
      },
      {
        name: 'lazy-libraries',
        setup: (build) =>
          build.onResolve({ filter: /^[@a-z]/ }, ({ path }) =>
            LAZY_LIBRARIES.includes(path) ? { path: `./${vendorName(path)}.cjs`, external: true } : undefined,
          ),
      },
      {
        // Half of the command's code is the server's and the store's, and parsing it would slow each search.
        name: 'lazy-parts',
        setup: (build) =>
          build.onResolve({ filter: /^\.\/(serve|saved-formats)$/ }, ({ path }) => ({
            path: `${path}.cjs`,
            external: true,
          })),
      },
    ],
  };
  const results = await Promise.all([
    esbuild({
      ...own,
      entryPoints: { fathom: 'electron/cli/fathom.ts', worker: 'electron/engine/worker/worker.ts' },
      outExtension: { '.js': '.code.js' },
      banner: { js: '(function (require, __dirname) {"use strict";' },
      footer: { js: '})' },
    }),
    esbuild({
      ...NODE_OPTIONS,
      entryPoints: ['fathom', 'worker'].map((out) => ({ in: 'electron/startup/run-compiled.ts', out })),
      banner: { js: '#!/usr/bin/env node' },
    }),
    esbuild({
      ...own,
      entryPoints: {
        main: 'electron/main/main.ts',
        preload: 'electron/main/preload.ts',
        serve: 'electron/cli/serve.ts',
        'saved-formats': 'electron/cli/saved-formats.ts',
        unpacker: 'electron/engine/worker/unpacker.ts',
      },
    }),
    esbuild({
      ...NODE_OPTIONS,
      external: ['bufferutil', 'utf-8-validate'],
      entryPoints: Object.fromEntries(LAZY_LIBRARIES.map((library) => [vendorName(library), require.resolve(library)])),
    }),
  ]);
  for (const name of ['fathom', 'worker']) await writeBytecode(join(DIST, `${name}.code.js`));
  await chmod(join(DIST, 'fathom.cjs'), 0o755);
  await copyFile(join(ROOT, 'assets/icon-128.png'), join(DIST, 'icon.png'));
  await copyFile(join(ROOT, 'assets/icon.svg'), join(DIST, 'icon.svg'));
  return [...results.flatMap(({ metafile }) => Object.keys(metafile!.inputs)), ...(await extractDecoders())];
}

/** Returns the paths of the source files that went in. */
export async function bundleRenderer(): Promise<string[]> {
  const [vite, { default: react }] = await Promise.all([import('vite'), import('@vitejs/plugin-react')]);
  const inputs: string[] = [];
  const listInputs = (): Plugin => ({ name: 'inputs', moduleParsed: ({ id }) => void inputs.push(id) });
  await vite.build({
    configFile: false,
    root: join(ROOT, 'renderer'),
    base: './',
    logLevel: 'warn',
    plugins: [react(), listInputs()],
    worker: { plugins: () => [listInputs()] },
    build: {
      outDir: join(DIST, 'renderer'),
      emptyOutDir: true,
      target: 'chrome114',
      assetsDir: '',
      assetsInlineLimit: 0,
      modulePreload: false,
      // The page is read from the disk or over loopback.
      chunkSizeWarningLimit: 600,
      // Two files: what the first text needs, and all that loads late. A file for each dialog would be twenty requests.
      rolldownOptions: {
        // The names of functions are kept for the stacks of internal errors.
        output: {
          keepNames: true,
          codeSplitting: { groups: [{ name: 'index', tags: ['$initial'] }, { name: 'late' }] },
        },
      },
    },
  });

  return inputs;
}

export async function buildAll(): Promise<void> {
  // Taken first, so that an edit during the build makes it stale.
  const fingerprint = await fingerprintOf(ROOT);
  await rm(DIST, { recursive: true, force: true });
  await mkdir(DIST, { recursive: true });
  const inputs = await Promise.all([bundleNode(), bundleRenderer()]);
  await writeNotices([...inputs.flat(), ...UNLISTED_INPUTS]);
  await writeFile(STAMP, fingerprint);
}

export async function buildIfStale(): Promise<void> {
  const built = await readFile(STAMP, 'utf8').catch(() => undefined);
  if (built !== (await fingerprintOf(ROOT))) await buildAll();
}
