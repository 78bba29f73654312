import { summarise } from '../checks/steps';
import { restSuite } from '../checks/suites';
import { task } from '../project';

task(async () => {
  await restSuite();
  summarise('The checks that `npm test` leaves out passed');
});
