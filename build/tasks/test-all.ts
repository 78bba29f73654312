import { summarise } from '../checks/steps';
import { mainSuite, restSuite } from '../checks/suites';
import { task } from '../project';

task(async () => {
  const where = await mainSuite();
  await restSuite();
  summarise(`All checks passed on ${where}`);
});
