import { availableParallelism } from 'node:os';

export const LINUX = process.platform === 'linux';

const times: string[] = [];
const notRun: string[] = [];

/** Does one part of a run of the checks, and keeps its time for the summary. */
export async function step(name: string, work: () => Promise<unknown>): Promise<void> {
  const start = performance.now();
  await work();
  times.push(`${name} ${Math.round((performance.now() - start) / 1000)} s`);
}

/** Notes what this system cannot run. The summary says it, so that a pass is not taken for more than it is. */
export function leaveOut(what: string): void {
  notRun.push(what);
}

export function summarise(passed: string): void {
  console.log(`${times.join(', ')}; ${Math.round(process.uptime())} s in all`);
  console.log(`${passed}.${notRun.length > 0 ? ` Not run: ${notRun.join('; ')}.` : ''}`);
}

/** Lets all the work end before it fails, so that no program outlives the task. */
export async function allOf(work: Promise<unknown>[]): Promise<void> {
  const failures = (await Promise.allSettled(work)).flatMap((result) =>
    result.status === 'rejected' ? (result.reason as Error).message : [],
  );
  if (failures.length > 0) throw new Error(failures.join('\n'));
}

/** Runs as many jobs at once as there are cores, in the order given. */
export function sideBySide(jobs: (() => Promise<unknown>)[]): Promise<void> {
  const waiting = [...jobs];
  const work = async (): Promise<void> => {
    for (let job = waiting.shift(); job; job = waiting.shift()) await job();
  };
  return allOf(Array.from({ length: availableParallelism() }, work));
}
