import { limits } from '#shared/limits';
import type { LogChoice } from '#shared/log/format';
import { withTimeLimit } from '../base/time-limit';

/** Runs work that reads a log on a thread which nothing else could stop, in case the user's own pattern has a part in it. */
export function guarded<T>({ pattern, timeFormat }: LogChoice, work: () => T): T {
  return pattern === undefined && timeFormat === undefined ? work() : withTimeLimit(limits.formatMs, work);
}
