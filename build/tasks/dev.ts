import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { join } from 'node:path';
import { buildIfStale, bundleNode, bundleRenderer } from '../bundle';
import { SOURCE_FOLDERS, isGenerated } from '../fingerprint';
import { CACHE, DIST, ROOT, task } from '../project';

/** An editor's save is several events. */
const SETTLE_MS = 100;

let fathom: ChildProcess | undefined;

async function stop(): Promise<void> {
  if (fathom?.kill()) await once(fathom, 'exit');
}

/** The app brings back its tabs and places, so a restart serves as a reload for the engine and the page alike. */
async function restart(): Promise<void> {
  await stop();
  fathom = spawn(process.execPath, [join(DIST, 'fathom.cjs'), ...process.argv.slice(2)], {
    cwd: process.env.INIT_CWD,
    env: { FATHOM_HOME: join(CACHE, 'dev-home'), ...process.env },
    stdio: 'inherit',
  });
}

task(async () => {
  await buildIfStale();
  await restart();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stop().finally(() => process.exit()));

  const changed = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let building = Promise.resolve();
  const rebuild = async (): Promise<void> => {
    const folders = [...changed];
    changed.clear();
    if (folders.length === 0) return;
    const needs = (other: string): boolean => folders.some((folder) => folder !== other);
    await Promise.all([needs('renderer') && bundleNode(), needs('electron') && bundleRenderer()]);
    console.error(`Rebuilt after a change in ${folders.join(', ')}.`);
    await restart();
  };
  for (const folder of SOURCE_FOLDERS) {
    watch(join(ROOT, folder), { recursive: true }, (_event, name) => {
      if (name && isGenerated(name)) return;
      changed.add(folder);
      clearTimeout(timer);
      timer = setTimeout(() => void (building = building.then(rebuild).catch(console.error)), SETTLE_MS);
    });
  }
});
