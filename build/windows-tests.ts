import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureWindowsNode } from './node-runtimes';
import { ROOT, attempt, run } from './project';
import { ensureWine } from './system-packages';

/** Runs `test/windows` on Windows Node: as it is on Windows, and elsewhere under a Wine that lasts for this run. */
export async function testOnWindowsNode(args: string[] = []): Promise<void> {
  const vitest = (env: NodeJS.ProcessEnv): Promise<void> =>
    run('vitest', ['run', '--project', 'windows', ...args], { env });
  if (process.platform === 'win32') return vitest({ FATHOM_WINDOWS_NODE: process.execPath });

  await ensureWine();
  const node = ensureWindowsNode();
  console.log(`Testing on ${node}`.replace(ROOT, '.'));
  const prefix = await mkdtemp(join(tmpdir(), 'fathom-wine-'));
  const env = {
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    // No offer to download Mono or Gecko, and no entries in the user's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    // Wine turns names into bytes by this.
    LC_ALL: 'C.UTF-8',
    DISPLAY: undefined,
    WAYLAND_DISPLAY: undefined,
  };
  try {
    // Otherwise Wine shuts down and starts again between tests.
    await run('wineserver', ['--persistent'], { env, stdio: 'ignore' });
    await run('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });
    await vitest({ ...env, FATHOM_WINDOWS_NODE: node });
    console.log('Passed on Windows Node 22 under Wine, which is not Windows: see docs/testing.md.');
  } finally {
    await attempt('wineserver', ['--kill'], { env });
    await attempt('wineserver', ['--wait'], { env });
    await rm(prefix, { recursive: true, force: true });
  }
}
