import { summarise } from '../checks/steps';
import { quickSuite } from '../checks/suites';
import { task } from '../project';

task(async () => {
  await quickSuite();
  summarise('Types and the units of the engine and the page passed, with fewer random cases than in `npm test`');
});
