import { fileShrank, ioError } from './io-error';

/** The part of a `FileHandle` that reading needs. */
export interface Readable {
  read(buffer: Buffer, index: number, length: number, byteOffset: number): Promise<{ bytesRead: number }>;
}

/** Fills `buffer` unless the file ends first, and returns the part that was filled. One read may return less. */
export async function readInto(handle: Readable, buffer: Buffer, byteOffset: number): Promise<Buffer> {
  let filled = 0;
  while (filled < buffer.length) {
    const { bytesRead } = await handle.read(buffer, filled, buffer.length - filled, byteOffset + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer.subarray(0, filled);
}

export async function readExactly(handle: Readable, buffer: Buffer, byteOffset: number): Promise<Buffer> {
  const bytes = await readInto(handle, buffer, byteOffset).catch((error: unknown) => {
    throw ioError('read the file', error);
  });
  if (bytes.length < buffer.length) throw fileShrank();
  return bytes;
}
