import { parentPort, workerData } from 'node:worker_threads';
import { lowerThreadPriority } from '../base/priority';
import type { PassJob } from '../pack/pass';
import { writePack } from '../pack/write-pack';

const job = workerData as PassJob;
if (job.background) lowerThreadPriority();
void writePack(job, (report) => parentPort!.postMessage(report));
