import { buildIfStale } from '../bundle';
import { runFathom, task } from '../project';

task(async () => {
  await buildIfStale();
  await runFathom();
});
