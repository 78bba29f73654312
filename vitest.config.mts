import { readFileSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** These call a shell or GNU tools, read /proc, expect POSIX paths, or make sparse files of many gigabytes. */
const LINUX_ONLY = [
  'test/unit/cli/{archives,commands,compressed,faults,follow,grep,gzip,inert,many}.test.ts',
  'test/unit/engine/{decode,live,packs,worker-pool,workspace}.test.ts',
  'test/unit/main/launch.test.ts',
  'test/unit/docs.test.ts',
];
const exclude = process.platform === 'linux' ? [] : LINUX_ONLY;

const UNITS = readdirSync(join(import.meta.dirname, 'test/unit'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/unit/${name.replaceAll('\\', '/')}`);

/** A file that replaces a module or a global has a process to itself. The rest load and warm the engine only once. */
const isIsolated = (path: string): boolean =>
  /vi\.(mock|stubGlobal)\(|support\/page/.test(readFileSync(join(import.meta.dirname, path), 'utf8'));

const projectIf = (isSetUp: unknown, name: string) =>
  isSetUp
    ? [{ extends: true as const, test: { name, include: [`test/${name}/*.test.ts`], fileParallelism: false } }]
    : [];

// With this set, each Node that a test starts reads every certificate first, which takes longer than most commands.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    setupFiles: ['test/support/seed.ts'],
    // One more than there are cores, since a test often waits.
    maxWorkers: availableParallelism() + 1,
    // Property tests make much garbage that is soon dead, and no core is free for a second thread to collect it.
    execArgv: ['--min-semi-space-size=16', '--single-threaded-gc'],
    testTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 10 } },
    projects: [
      {
        extends: true,
        test: { name: 'together', include: UNITS.filter((path) => !isIsolated(path)), exclude, isolate: false },
      },
      { extends: true, test: { name: 'isolated', include: UNITS.filter(isIsolated), exclude } },
      // These need what `npm run test:rest` sets up.
      ...projectIf(process.env.FATHOM_OTHER_NODES, 'nodes'),
      ...projectIf(process.env.FATHOM_WINDOWS_NODE, 'windows'),
    ],
  },
});
