import { join } from 'node:path';
import { build } from 'electron-builder';
import { version } from 'electron/package.json';
import { officialElectron } from '../../electron/cli/electron-binary';
import { buildAll } from '../bundle';
import { builderConfig, stageApp } from '../packaging';
import { ROOT, task } from '../project';

task(async () => {
  if (!officialElectron()) throw new Error('A release needs the official Electron, which could not be downloaded.');
  await buildAll();
  const config = builderConfig(version, join(ROOT, 'release'));
  await build({ projectDir: await stageApp(), config, dir: process.argv.includes('--dir') });
});
