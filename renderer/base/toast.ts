import { create } from 'zustand';
import { reportFailure } from '#shared/errors';

export interface Toast {
  message: string;
  failure?: boolean;
  action?: { label: string; run(): void };
}

const BRIEF_MS = 2500;
const LONG_MS = 10_000;

/** The one passing message on show. */
export const useToast = create<{ toast?: Toast }>(() => ({}));
let timer: ReturnType<typeof setTimeout> | undefined;

export function showToast(toast: Toast | undefined): void {
  clearTimeout(timer);
  useToast.setState({ toast });
  if (toast) timer = setTimeout(showToast, toast.failure || toast.action ? LONG_MS : BRIEF_MS, undefined);
}

export function say(message: string): void {
  showToast({ message });
}

/** Tells the user of a failure. What they cancelled themselves is none, and an internal error has its own banner. */
export function report(error: unknown): void {
  const { code, message } = reportFailure(error);
  if (code !== 'cancelled' && code !== 'internal') showToast({ message, failure: true });
}

/** Runs what the user asked for, and tells them if it fails, at once or later. */
export function reporting(work: () => unknown): void {
  new Promise((done) => done(work())).catch(report);
}
