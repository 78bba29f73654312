/** `Buffer.copy` may go byte by byte when either side is shared between threads. `fill` never does. */
export function copyBytes(source: Uint8Array, target: Buffer, index: number): void {
  if (source.length > 0) target.fill(source, index, index + source.length);
}

/**
 * A large buffer starts 16 bytes into a page, and AMD's processors copy four times slower to a place that is so little
 * ahead of the source's. Reads of whole pages go this far into a buffer.
 */
export const READ_SKEW = 2048;
