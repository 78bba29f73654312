import { Script, createContext } from 'node:vm';
import { patternTooSlow } from '#shared/errors';

let sandbox: { script: Script; context: { work?: () => unknown } } | undefined;

/** Runs work as a script with a time limit, since that is the one way to end a regex without ending its thread. */
export function withTimeLimit<T>(ms: number, work: () => T): T {
  sandbox ??= { script: new Script('work()'), context: createContext({}) };
  const { script, context } = sandbox;
  context.work = work;
  try {
    return script.runInContext(context, { timeout: ms, displayErrors: false }) as T;
  } catch (error) {
    throw (error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? patternTooSlow() : error;
  } finally {
    context.work = undefined;
  }
}
