import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  // The windows share one display, and with it the focus and the clipboard.
  workers: 1,
  forbidOnly: true,
  timeout: 150_000,
  expect: { timeout: 15_000 },
  use: { actionTimeout: 15_000 },
  reporter: [['list']],
});
