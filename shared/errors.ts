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

/** An error as it crosses a thread or process boundary. */
export interface Failure {
  code: ErrorCode;
  message: string;
}

/** A failure whose message is one sentence for the user that names the cause. */
export class FathomError extends Error implements Failure {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }

  static from({ code, message }: Failure): FathomError {
    return new FathomError(code, message);
  }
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

export function toFailure(error: unknown): Failure {
  if (error instanceof FathomError) return { code: error.code, message: error.message };
  if (error instanceof Error && error.name === 'AbortError') return toFailure(cancelled());
  return { code: 'internal', message: error instanceof Error ? error.message : String(error) };
}

export function isCancelled(error: unknown): boolean {
  return toFailure(error).code === 'cancelled';
}

/** The file was truncated, replaced or read in another format meanwhile, so asking again will work. */
export function isOutdated(error: unknown): boolean {
  return ['changed', 'stale'].includes(toFailure(error).code);
}
