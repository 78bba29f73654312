// The thread of a first pass, or without a job one that helps it to pack.

import { parentPort, workerData } from 'node:worker_threads';
import { lowerThreadPriority } from '../base/priority';
import { helpToPack } from '../pack/packers';
import type { PassJob } from '../pack/pass';
import { writePack } from '../pack/write-pack';

const job = workerData as PassJob | undefined;
// Its helpers inherit that.
if (job?.background) lowerThreadPriority();
void (job ? writePack(job, __filename, (report) => parentPort!.postMessage(report)) : helpToPack(parentPort!));
