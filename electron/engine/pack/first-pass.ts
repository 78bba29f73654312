import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { FathomError, toFailure } from '#shared/errors';
import { Notifier } from '../base/notifier';
import type { PassJob, PassReport } from './pass';

/** How the thread of a first pass is started. */
export interface Unpacker {
  script: string;
  /** It yields to the rest of the program. */
  background?: boolean;
}

/** Each takes a core and, with a large window, much memory. Opening fifty members at once must not start fifty. */
const MOST_PASSES = Math.min(4, Math.max(2, availableParallelism()));
const ended = new Notifier();
let running = 0;

/** Settles once the thread has gone, and with it any use of the job's descriptors. */
export async function runFirstPass(
  { script, background }: Unpacker,
  job: PassJob,
  onReport: (report: PassReport) => void,
  signal: AbortSignal,
): Promise<NonNullable<PassReport['end']>> {
  while (running >= MOST_PASSES) await ended.after(ended.count, signal);
  signal.throwIfAborted();
  const worker = new Worker(script, {
    workerData: { ...job, background },
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  running++;
  let end: PassReport['end'];
  let cause: Error | undefined;
  const stop = (): void => void worker.terminate();
  signal.addEventListener('abort', stop);
  worker.on('error', (error) => (cause = error));
  worker.on('message', (report: PassReport) => {
    onReport(report);
    end = report.end;
  });
  await new Promise((resolve) => worker.once('exit', resolve));
  signal.removeEventListener('abort', stop);
  running--;
  ended.notify();
  if (end) return end;
  signal.throwIfAborted();
  const message = `The thread that unpacks ${job.name} failed: ${cause?.message ?? 'it stopped'}.`;
  return { failure: toFailure(new FathomError('internal', message, { cause })) };
}
