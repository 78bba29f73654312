import { buildIfStale } from '../bundle';
import { run, task } from '../project';
import { ensureSystemPackages } from '../system-packages';
import { describeRuntime, ensureTestRuntime } from '../test-runtime';
import { withVirtualDisplay } from '../virtual-display';

task(async () => {
  await ensureSystemPackages();
  await buildIfStale();
  const runtime = ensureTestRuntime();
  console.log(describeRuntime(runtime));
  const args = ['test/bench/bench.ts', ...process.argv.slice(2)];
  await withVirtualDisplay((display) => run('tsx', args, { env: { ...display, FATHOM_ELECTRON: runtime.binary } }));
});
