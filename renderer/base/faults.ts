import { create } from 'zustand';
import { REPORT_CHARS, onInternalError, toFailure, type Failure } from '#shared/errors';
import { call } from './client';
import { report } from './toast';

// The page's internal errors. The engine logs them and has the message shown, as it does with its own.

/** The parts of the page that have failed and are left out. */
export const useFaults = create(() => ({ parts: [] as string[] }));

const reported = new Set<string>();

function send({ message, trace = '' }: Failure, part?: string): void {
  const cut = (text: string): string => text.slice(0, REPORT_CHARS);
  // To report that this failed would fail in the same way.
  call('reportInternalError', { part, message: cut(message), trace: cut(trace) }).catch(() => undefined);
}

export function watchForFaults(): void {
  onInternalError(send);
  addEventListener('error', ({ error }) => error && report(error));
  addEventListener('unhandledrejection', ({ reason }) => report(reason));
}

/** Tells of a part that has failed and has been closed. */
export function reportClosed(part: string, error: unknown): void {
  send(toFailure(error), part);
}

/** Tells of a part that has failed and is left out. It may fail at every frame, so this tells once. */
export function reportLeftOut(part: string, error: unknown): void {
  const failure = toFailure(error);
  const key = `${part}\n${failure.trace?.split('\n', 2).join()}`;
  if (reported.has(key)) return;
  reported.add(key);
  console.error(error);
  send(failure, part);
  // React may be drawing, and then no state may change.
  queueMicrotask(() => useFaults.setState(({ parts }) => ({ parts: [...new Set([...parts, part])] })));
}

/** A part may have failed halfway through anything, so all start afresh. The engine has the tabs and their places. */
export function reloadPage(): void {
  call('dismissInternalError', {}).then(() => location.reload(), report);
}

/** A function that gives `otherwise` where `work` would throw. */
export function guarded<Args extends unknown[], Result>(
  part: string,
  work: (...args: Args) => Result,
  otherwise: Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      return work(...args);
    } catch (error) {
      reportLeftOut(part, error);
      return otherwise;
    }
  };
}
