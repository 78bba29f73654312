import { defineConfig } from 'vitest/config';

/** These call a shell or GNU tools, read /proc, expect POSIX paths, or make sparse files of many gigabytes. */
const LINUX_ONLY = [
  'test/unit/cli/{archives,commands,compressed,follow,grep,gzip,many}.test.ts',
  'test/unit/engine/{decode,live,packs,worker-pool,workspace}.test.ts',
  'test/unit/main/launch.test.ts',
  'test/unit/docs.test.ts',
];

export default defineConfig({
  test: {
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 10 } },
    projects: [
      { extends: true, test: { name: 'portable', include: ['test/unit/**/*.test.ts'], exclude: LINUX_ONLY } },
      { extends: true, test: { name: 'linux', include: LINUX_ONLY } },
      // These need what `npm run test:windows` sets up.
      ...(process.env.FATHOM_WINDOWS_NODE
        ? [{ extends: true as const, test: { name: 'windows', include: ['test/windows/*.test.ts'] } }]
        : []),
    ],
  },
});
