import type { SourceDescription } from './source-reader';

/** Which file some bytes come from, and which version of it. A cache keeps what it has learned under this. */
export interface Stamp {
  identity: string;
  /** The file's times, in nanoseconds. */
  modifiedAt: number;
  changedAt: number;
  /** For a member of an archive: when it was last written, in milliseconds. */
  memberModifiedAt?: number;
}

/** Bytes that can be read at any offset: a file, or a spool. */
export interface ByteSource {
  /** A worker opens its own reader from this. */
  readonly description: SourceDescription;
  /** The size at the last look. Bytes past it are never shown, so one request sees one length. */
  readonly size: number;
  /** A pipe has none. */
  readonly stamp?: Stamp;
  /** Exactly `length` bytes, or an error if the file has shrunk. */
  read(byteOffset: number, length: number, into?: Buffer): Promise<Buffer>;
  /** Whether both ends of the text are still as they were at the last look. A spool cannot change. */
  isIntact?(): Promise<boolean>;
  /** What to detect the format from, where that is not all of it. */
  sampled?(): ByteSource | undefined;
  /** A worker's read has failed with this. */
  noteFailure?(error: unknown): void;
  /** A read has failed with `bad-cache`. This makes the copy again if it can, and the description is then another. */
  mend?(): Promise<void>;
  /**
   * The line index's entries for some blocks, if lines end in the byte LF and all of them were counted as they came.
   * @param onlyPlain Nothing unless they are all ASCII.
   */
  countsOfLf?(blocks: number[], blockBytes: number, onlyPlain: boolean): Int32Array | undefined;
}

export type StampedSource = ByteSource & { readonly stamp: Stamp };

export const isStamped = (source: ByteSource): source is StampedSource => source.stamp !== undefined;

export const NO_BYTES: ByteSource = {
  description: { kind: 'empty' },
  size: 0,
  read: () => Promise.resolve(Buffer.alloc(0)),
};
