import { availableParallelism } from 'node:os';
import { defineConfig } from '@playwright/test';

const PACKAGING = 'install.spec.ts';

export default defineConfig({
  testDir: 'test/e2e',
  // Each worker has a display of its own, and with it a focus and a clipboard. A test often waits, hence the extra one.
  workers: Math.min(availableParallelism() + 1, 8),
  forbidOnly: true,
  timeout: 150_000,
  expect: { timeout: 15_000 },
  use: { actionTimeout: 15_000 },
  reporter: [['list']],
  projects: [
    { name: 'window', testIgnore: PACKAGING, fullyParallel: true },
    // These build in one folder, so they run in turn.
    { name: 'packaging', testMatch: PACKAGING },
  ],
});
