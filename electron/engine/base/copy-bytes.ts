/** `Buffer.copy` may go byte by byte when either side is shared between threads. `fill` never does. */
export function copyBytes(source: Uint8Array, target: Buffer, index: number): void {
  if (source.length > 0) target.fill(source, index, index + source.length);
}
