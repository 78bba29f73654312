import { dirname, join } from 'node:path';
import { buildAll } from '../bundle';
import { ensureNode24 } from '../node-runtimes';
import { ROOT, run, task } from '../project';
import { ensureSystemPackages, runOnVirtualDisplay } from '../system-packages';
import { ensureTestRuntime } from '../test-runtime';
import { testOnWindowsNode } from '../windows-tests';

const LINUX = process.platform === 'linux';
/** What this system cannot run. It is said at the end, so that a pass is not taken for more than it is. */
const notRun: string[] = [];

async function testUnits(): Promise<void> {
  const projects = ['--project', 'portable', ...(LINUX ? ['--project', 'linux'] : [])];
  if (!LINUX) notRun.push('the unit tests that need Linux, which vitest.config.mts lists');
  await run('vitest', ['run', ...projects]);

  if (process.versions.node.startsWith('24.')) return;
  const node = ensureNode24();
  if (!node) return void notRun.push('the tests on Node 24');
  console.log(`Testing the command and the engine on ${dirname(dirname(node))}`.replace(ROOT, '.'));
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
  await run(node, [vitest, 'run', ...projects, 'test/unit/cli', 'test/unit/engine'], { shell: false });
}

/** Returns what they ran on. */
async function testWindow(): Promise<string> {
  const { binary, version, missing } = ensureTestRuntime();
  const which = `Electron ${version} (${missing ? `the test runtime. ${missing}` : 'the official binary'})`;
  console.log(`Testing on ${which}`);
  await runOnVirtualDisplay('playwright', ['test'], { FATHOM_ELECTRON: binary });
  return which;
}

task(async () => {
  if (LINUX) await ensureSystemPackages();
  await buildAll();
  await run('prettier', ['--check', '.', '--log-level', 'warn']);
  await run('eslint', ['.', '--max-warnings', '0']);
  await run('depcruise', ['electron', 'renderer', 'shared', 'build', '--output-type', 'err-long']);
  for (const project of ['shared', 'electron', 'renderer', 'build']) await run('tsc', ['-p', project]);
  await testUnits();
  if (process.platform === 'win32') await testOnWindowsNode();
  if (!LINUX) notRun.push('the tests of the window, which need Xvfb');

  const where = LINUX ? await testWindow() : process.platform;
  console.log(
    notRun.length === 0 ? `All checks passed on ${where}` : `Passed on ${where}. Not run: ${notRun.join('; ')}.`,
  );
});
