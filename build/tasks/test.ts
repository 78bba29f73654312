import { summarise } from '../checks/steps';
import { mainSuite } from '../checks/suites';
import { task } from '../project';

task(async () => {
  summarise(`Lint, types, units and the window passed on ${await mainSuite()}`);
});
