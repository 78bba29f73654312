import { join } from 'node:path';
import { build } from 'electron-builder';
import { version } from 'electron/package.json';
import { officialElectron } from '../../electron/cli/electron-binary';
import { buildAll } from '../bundle';
import { checkNodeCanShip } from '../command-folder';
import { builderConfig, stageApp } from '../packaging';
import { ROOT, task } from '../project';

task(async () => {
  const { missing } = officialElectron();
  if (missing) throw new Error(`${missing}, and a release needs the official one.`);
  checkNodeCanShip();
  await buildAll();
  const config = builderConfig(version, join(ROOT, 'release'));
  await build({ projectDir: await stageApp(), config, dir: process.argv.includes('--dir') });
});
