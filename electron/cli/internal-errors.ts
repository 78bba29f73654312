import { messageFor, onInternalError, type Failure } from '#shared/errors';
import { errorLogPath, userFolders } from '#engine/base/folders';
import type { ErrorLog } from '#engine/store/error-log';
import { writeError } from '../startup/standard-error';
import { onUncaught } from '../startup/uncaught';
import { say, sayOnce } from './terminal';

let log: ErrorLog | undefined;
let logging: Promise<void> | undefined;

/** Returns the path of the log, if the trace has been written there. */
async function addToLog(trace?: string): Promise<string | undefined> {
  const { ErrorLog } = await import('#engine/store/error-log');
  log ??= new ErrorLog(errorLogPath(userFolders()));
  return (await log.add('The command', trace)) ? log.path : undefined;
}

/** Says where the details are, or if they cannot be kept, what they are. */
async function logFailure({ trace }: Failure): Promise<void> {
  const path = await addToLog(trace).catch(() => undefined);
  if (path) sayOnce(`The details of the internal error are in ${path}.`);
  else writeError(`${(await import('#engine/base/versions')).describeVersions()}\n${trace}\n`);
}

/** Logs the command's internal errors. One that nothing catches ends it like any other error. */
export function logInternalErrors(): void {
  onInternalError((failure) => void (logging = logFailure(failure)));
  onUncaught((error) => {
    // A second error must not keep the command from ending.
    onUncaught(() => undefined);
    say(messageFor(error));
    void Promise.resolve(logging).finally(() => process.exit(2));
  });
}
