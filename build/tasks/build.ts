import { buildAll } from '../bundle';
import { task } from '../project';

task(buildAll);
