import type { Level } from '#shared/log/level';
import { headerMemory, kernel } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';

/** The layout of a header is drawn in `kernel/assembly/headers.ts`. */
const HEADER_BYTES = 64;
const RECORD_BYTES = 2 * HEADER_BYTES;

export interface KnownHeader {
  length: number;
  level: Level;
}

/**
 * The starts of lines that are known to begin an entry at some level, whatever their digits. A log has few, so most
 * lines are told by their bytes, for a fraction of what it costs to make a string and run a regex on it.
 */
export class KnownHeaders {
  private readonly records = Buffer.alloc(headerMemory.length);
  private readonly known: KnownHeader[] = [];
  /** Headers that are too long to learn count too, so that a log of those soon stops offering them. */
  private offered = 0;

  get isFull(): boolean {
    return this.offered * RECORD_BYTES >= headerMemory.length;
  }

  /** Call this for each new window, since the kernel may have had another log's meanwhile. */
  begin(): void {
    this.records.copy(headerMemory, 0, 0, this.known.length * RECORD_BYTES);
  }

  at(window: ByteWindow, start: number, end: number): KnownHeader | undefined {
    const index = kernel.findHeader(window.address + start, this.known.length);
    return index >= 0 && start + this.known[index]!.length <= end ? this.known[index] : undefined;
  }

  learn(header: string, level: Level): void {
    this.offered++;
    if (header.length > HEADER_BYTES || !/^[ -~\t]+$/.test(header)) return;
    const record = this.records.subarray(this.known.length * RECORD_BYTES).fill(0xff, 0, RECORD_BYTES);
    record.write(header.replace(/\d/g, '0'), 'latin1');
    record.write(header.replace(/\D/g, '\0').replace(/\d/g, '\x09'), HEADER_BYTES, 'latin1');
    this.known.push({ length: header.length, level });
    this.begin();
  }
}
