import { buildAll } from '../bundle';
import { run, task } from '../project';
import { ensureSystemPackages, runOnVirtualDisplay } from '../system-packages';
import { ensureTestRuntime } from '../test-runtime';

task(async () => {
  await ensureSystemPackages();
  await buildAll();
  await run('prettier', ['--check', '.', '--log-level', 'warn']);
  await run('eslint', ['.', '--max-warnings', '0']);
  for (const project of ['shared', 'electron', 'renderer', 'build']) await run('tsc', ['-p', project]);
  await run('vitest', ['run']);

  const { binary, version, official } = ensureTestRuntime();
  const which = `Electron ${version} (${official ? 'the official binary' : 'the test runtime; the official binary could not be downloaded'})`;
  console.log(`Testing on ${which}`);
  await runOnVirtualDisplay('playwright', ['test'], { FATHOM_ELECTRON: binary });
  console.log(`All checks passed on ${which}`);
});
