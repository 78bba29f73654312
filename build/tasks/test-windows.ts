import { buildIfStale } from '../bundle';
import { task } from '../project';
import { testOnWindowsNode } from '../windows-tests';

task(async () => {
  await buildIfStale();
  await testOnWindowsNode(process.argv.slice(2));
});
