import { buildIfStale } from '../bundle';
import { runFathom, task } from '../project';
import { ensureTestRuntime } from '../test-runtime';

task(async () => {
  await buildIfStale();
  await runFathom({ FATHOM_ELECTRON: ensureTestRuntime().binary });
});
