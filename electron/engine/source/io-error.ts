import { FathomError, isFathomError, type ErrorCode } from '#shared/errors';

const CAUSES: Record<string, [ErrorCode, string]> = {
  ENOENT: ['not-found', 'no such file or folder'],
  ENOTDIR: ['not-found', 'part of the path is not a folder'],
  EACCES: ['permission', 'permission denied'],
  EPERM: ['permission', 'permission denied'],
  EROFS: ['permission', 'the disk is read-only'],
  EBUSY: ['busy', 'it is in use by another program'],
  EAGAIN: ['busy', 'it is in use by another program'],
  EISDIR: ['invalid', 'it is a folder, not a file'],
  ELOOP: ['invalid', 'its symbolic links form a loop'],
  ENAMETOOLONG: ['invalid', 'the name is too long'],
  ENOSPC: ['io', 'the disk is full'],
  EDQUOT: ['io', 'the disk quota is used up'],
  EFBIG: ['io', 'the file is too large for the disk'],
  EMFILE: ['io', 'too many files are open'],
  EIO: ['io', 'the disk reported an input/output error'],
  ESTALE: ['stale', 'the network share has lost the file'],
};

export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Turns a system error into a sentence. `action` completes "Cannot …", as in `open app.log`. */
export function ioError(action: string, error: unknown): FathomError {
  if (isFathomError(error)) return error;
  const isBug = systemCode(error) === undefined || error instanceof TypeError || error instanceof RangeError;
  const [code, reason] = CAUSES[systemCode(error) ?? ''] ?? [isBug ? 'internal' : 'io', (error as Error).message];
  return new FathomError(code, `Cannot ${action}: ${reason}.`, { cause: error });
}

export function fileShrank(): FathomError {
  return new FathomError('changed', 'The file was truncated while it was being read.');
}
