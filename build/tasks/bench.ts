import { buildIfStale } from '../bundle';
import { task } from '../project';
import { ensureSystemPackages, runOnVirtualDisplay } from '../system-packages';
import { ensureTestRuntime } from '../test-runtime';

task(async () => {
  await ensureSystemPackages();
  await buildIfStale();
  const { binary, version } = ensureTestRuntime();
  console.log(`Electron ${version}`);
  await runOnVirtualDisplay('tsx', ['test/bench/bench.ts', ...process.argv.slice(2)], { FATHOM_ELECTRON: binary });
});
