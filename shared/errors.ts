import { traceOf } from './trace';

export type ErrorCode =
  | 'invalid'
  | 'not-found'
  | 'permission'
  | 'busy'
  | 'unsupported'
  | 'changed'
  | 'stale'
  | 'bad-cache'
  | 'too-slow'
  | 'too-large'
  | 'io'
  | 'cancelled'
  | 'internal';

/** The most that a page sends of an internal error's message, and of its trace. */
export const REPORT_CHARS = 4000;

/** An error as it crosses a thread or process boundary. */
export interface Failure {
  code: ErrorCode;
  message: string;
  /** For an internal error: where it came from. It holds none of the user's text. */
  trace?: string;
}

/** A failure whose message is one sentence for the user that names the cause. */
export class FathomError extends Error implements Failure {
  override readonly name = 'FathomError';
  readonly trace?: string;

  /** @param origin The error behind this one, or its trace if it was thrown in another thread. */
  constructor(
    readonly code: ErrorCode,
    message: string,
    origin: { cause?: unknown; trace?: string } = {},
  ) {
    super(message, origin);
    this.trace = origin.trace;
  }

  static from({ code, message, trace }: Failure): FathomError {
    return new FathomError(code, message, { trace });
  }
}

/** The parts of the command that load late have each their own copy of the class, so `instanceof` would not do. */
export function isFathomError(error: unknown): error is FathomError {
  return error instanceof Error && error.name === 'FathomError';
}

export function cancelled(): FathomError {
  return new FathomError('cancelled', 'Cancelled.');
}

export function patternTooSlow(): FathomError {
  return new FathomError(
    'too-slow',
    'The pattern is too slow and was stopped; nested repeats such as (a+)+ cause this.',
  );
}

/** What the system has refused, if that is behind an error. It may strike anywhere, as when a thread starts. */
function refusalBehind(error: unknown): string | undefined {
  if (!(error instanceof Error) || (isFathomError(error) && error.code !== 'internal')) return undefined;
  const { code, syscall } = error as { code?: unknown; syscall?: unknown };
  if (syscall === 'uv_cwd') return 'The working folder no longer exists.';
  if (code === 'EMFILE') return 'Too many files are open.';
  if (/^WebAssembly\.\w+\(\): (Out of|could not allocate) memory/.test(error.message))
    return 'The system refused Fathom more memory; a limit on address space, as from ulimit -v, causes this.';
  return isFathomError(error) ? refusalBehind(error.cause) : undefined;
}

export function toFailure(error: unknown): Failure {
  const refusal = refusalBehind(error);
  if (refusal) return { code: 'io', message: refusal };
  if (isFathomError(error)) {
    const { code, message } = error;
    return code === 'internal' ? { code, message, trace: error.trace ?? traceOf(error) } : { code, message };
  }
  if (error instanceof Error && error.name === 'AbortError') return toFailure(cancelled());
  return { code: 'internal', message: error instanceof Error ? error.message : String(error), trace: traceOf(error) };
}

let onInternal: ((failure: Failure) => void) | undefined;
const told = new WeakSet<Error>();

/** Sets what logs the internal errors of this process or page, and offers their details. */
export function onInternalError(listener: typeof onInternal): void {
  onInternal = listener;
}

/** Like `toFailure`, for an error that the user is about to be told of: an internal one is logged too, once. */
export function reportFailure(error: unknown): Failure {
  const failure = toFailure(error);
  if (failure.code !== 'internal' || told.has(error as Error)) return failure;
  if (error instanceof Error) told.add(error);
  onInternal?.(failure);
  return failure;
}

export function describeFailure({ code, message }: Failure): string {
  return code === 'internal' ? `Internal error: ${message}` : message;
}

/** What to tell the user of an error. Every message goes through this, so that no internal error escapes the log. */
export function messageFor(error: unknown): string {
  return describeFailure(reportFailure(error));
}

export function isCancelled(error: unknown): boolean {
  return toFailure(error).code === 'cancelled';
}

/** The file was truncated, replaced or read in another format meanwhile, so asking again will work. */
export function isOutdated(error: unknown): boolean {
  return ['changed', 'stale'].includes(toFailure(error).code);
}
