import { delimiter, dirname, join } from 'node:path';
import { buildAll, buildIfStale } from '../bundle';
import { ensureLookalikeNodes, ensureNode24 } from '../node-runtimes';
import { CACHE, ROOT, run } from '../project';
import { ensurePackers, ensureSystemPackages } from '../system-packages';
import {
  describeRuntime,
  ensureLastResortRuntime,
  ensureTestRuntime,
  hasLastResortRuntime,
  type TestRuntime,
} from '../test-runtime';
import { testOnWindowsNode } from '../windows-tests';
import { filesInMemory } from './memory-folder';
import { LINUX, allOf, leaveOut, sideBySide, step } from './steps';

const TYPED_PROJECTS = ['electron', 'renderer', 'build', 'shared'];
const UNIT_PROJECTS = ['--project', 'together', '--project', 'isolated'];
/** A third of the usual: see `test/support/seed.ts`. */
const QUICK_RUNS = '50';

function checkTypes(project: string): Promise<void> {
  return run('tsc', ['-p', project, '--incremental', '--tsBuildInfoFile', join('.cache', 'tsc', `${project}.json`)]);
}

function checkSource(): Promise<void> {
  return sideBySide([
    () => run('eslint', ['.', '--max-warnings', '0']),
    ...TYPED_PROJECTS.map((project) => () => checkTypes(project)),
    () => run('prettier', ['--check', '.', '--log-level', 'warn']),
    () => run('depcruise', ['electron', 'renderer', 'shared', 'build', '--output-type', 'err-long']),
  ]);
}

function testUnits(folders: string[] = [], env: NodeJS.ProcessEnv = {}): Promise<void> {
  if (!LINUX) leaveOut('the unit tests that need Linux, which vitest.config.mts lists');
  return run('vitest', ['run', ...UNIT_PROJECTS, ...folders], { env: { ...filesInMemory(), ...env } });
}

function testWindow(runtime: TestRuntime, args: string[], env: NodeJS.ProcessEnv = {}): Promise<void> {
  console.log(`Testing on ${describeRuntime(runtime)}`);
  return run('playwright', ['test', ...args], { env: { ...env, FATHOM_ELECTRON: runtime.binary } });
}

/** Types, and the unit tests of the engine and the page. */
export async function quickSuite(): Promise<void> {
  if (LINUX) await ensurePackers();
  await step('build', buildIfStale);
  const types = async (): Promise<void> => {
    for (const project of TYPED_PROJECTS) await checkTypes(project);
  };
  const folders = ['engine', 'renderer', 'shared'].map((folder) => `test/unit/${folder}`);
  await step('types and units', () => allOf([types(), testUnits(folders, { RUNS: process.env.RUNS ?? QUICK_RUNS })]));
}

/** Lint, types, units and the window. Returns what the window ran on. */
export async function mainSuite(): Promise<string> {
  // On a new machine the downloads take a minute, and the first steps do not need them.
  const packages = LINUX ? ensureSystemPackages() : Promise.resolve();
  const fetchRuntime = ['--import', 'tsx', join(ROOT, 'build/tasks/fetch-test-runtime.ts')];
  const runtime = LINUX ? run(process.execPath, fetchRuntime) : Promise.resolve();
  const checkAll = async (): Promise<void> => {
    await step('build', buildAll);
    await step('lint and types', checkSource);
    await packages;
    await step('units', () => testUnits());
  };
  await allOf([packages, runtime, checkAll()]);
  if (!LINUX) {
    leaveOut('the tests of the window, which need Xvfb');
    return process.platform;
  }
  const electron = ensureTestRuntime();
  await step('window', () => testWindow(electron, ['--project', 'window'], filesInMemory()));
  return describeRuntime(electron);
}

async function testOnOtherNodes(): Promise<void> {
  const lookalikes = ensureLookalikeNodes();
  const env = { FATHOM_OTHER_NODES: lookalikes.join(delimiter) };
  if (lookalikes.length > 0) await run('vitest', ['run', '--project', 'nodes'], { env });
  else leaveOut('a build of one Node 20 on another, which needs micromamba');

  const node = process.versions.node.startsWith('24.') ? process.execPath : ensureNode24();
  if (!node) return leaveOut('the tests on Node 24');
  console.log(`Testing the command and the engine on ${dirname(dirname(node))}`.replace(CACHE, '.cache'));
  // This run has its files on the disk, which unlike memory gives a deleted file's inode to the next.
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
  await run(node, [vitest, 'run', ...UNIT_PROJECTS, 'test/unit/cli', 'test/unit/engine'], { shell: false });
}

/** What the main suite leaves: other Nodes, packaging, the last resort among the Electrons, and Windows. */
export async function restSuite(): Promise<void> {
  if (LINUX) await ensureSystemPackages();
  await buildIfStale();
  await step('other Nodes', testOnOtherNodes);
  if (LINUX) await step('packaging', () => testWindow(ensureTestRuntime(), ['--project', 'packaging']));
  else leaveOut('the tests of packaging, which need Xvfb');
  // A machine that has the official binary may build releases, so it runs no third party's copy.
  if (hasLastResortRuntime() && ensureTestRuntime().missing)
    await step('Electron 25', () => testWindow(ensureLastResortRuntime(), ['--grep', '@smoke']));
  else leaveOut('the smoke tests on Electron 25, which is only for Linux x64 without the official binary');
  if (LINUX || process.platform === 'win32') await step('Windows Node', () => testOnWindowsNode());
  else leaveOut('the tests on Windows Node');
}
