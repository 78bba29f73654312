import type { SourceDescription } from './source-reader';

/** Bytes that can be read at any offset: a file, or the spool of a pipe or gzip. */
export interface ByteSource {
  /** A worker opens its own reader from this. */
  readonly description: SourceDescription;
  /** The size at the last look. Bytes past it are never shown, so one request sees one length. */
  readonly size: number;
  /** Exactly `length` bytes, or an error if the file has shrunk. */
  read(byteOffset: number, length: number, into?: Buffer): Promise<Buffer>;
  /** Whether both ends of the text are still as they were at the last look. A spool cannot change. */
  isIntact?(): Promise<boolean>;
  /** What to detect the format from, where that is not all of it. */
  sampled?(): ByteSource | undefined;
  /** A worker's read has failed with this. */
  noteFailure?(error: unknown): void;
}

export const NO_BYTES: ByteSource = {
  description: { kind: 'empty' },
  size: 0,
  read: () => Promise.resolve(Buffer.alloc(0)),
};
