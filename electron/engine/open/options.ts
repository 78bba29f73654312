import type { Archive } from '../archive/archive';
import type { Unpacker } from '../pack/first-pass';
import type { SpoolOptions } from '../source/spool-file';

/** How whatever is not a plain file is opened. */
export interface SourceOptions extends SpoolOptions {
  unpacker: Unpacker;
  /** Where unpacked text is kept. Without it, none is. */
  packFolder?: string;
  /**
   * For a command, which has nothing else to do meanwhile. It waits for a pipe's first bytes, to see whether they are
   * an archive's; and a member ends only when its archive has, whose checksum comes last.
   */
  patient?: boolean;
  /** Awaited before any work is done to unpack or list. */
  beforeUnpacking?: () => Promise<void>;
  /** Told the share that is unpacked, while the text cannot be opened without more. */
  onUnpacking?: (progress: number) => void;
  /** Awaited at an archive for which no member is named. Its only member is opened then. */
  atArchive?: (archive: Archive) => Promise<void>;
  signal?: AbortSignal;
}
