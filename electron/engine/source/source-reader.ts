import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { placeAt } from './bundle';
import { identityOf } from './identity';
import { readPack, type PackDescription } from './pack-blocks';
import { readRing, type RingDescription } from './ring';

interface FileDescription {
  kind: 'file';
  /** The process's own handle, which stays with the file through a rename or a deletion. Threads share descriptors. */
  fd: number;
  /** Where another handle may be had, and how to know that it is of the same file. */
  named?: { path: string; identity: string };
}

interface SliceDescription {
  kind: 'slice';
  start: number;
  of: SourceDescription;
}

interface BundleDescription {
  kind: 'bundle';
  serial: number;
  parts: SourceDescription[];
}

/** All that another thread needs to read a source. It is plain data, since it travels in a message. */
export type SourceDescription =
  FileDescription | RingDescription | PackDescription | SliceDescription | BundleDescription | { kind: 'empty' };

/** Like `fs.readSync`: it may read fewer bytes than asked, and reads none at the end of the source. */
export type ReadSync = (buffer: Buffer, index: number, length: number, byteOffset: number) => number;

/** One thread's way to the bytes of a source. */
export interface SourceReader {
  read: ReadSync;
  close(): void;
}

/** Equal for descriptions of one source. */
export function sourceKey(source: SourceDescription): string {
  if (source.kind === 'slice') return `${sourceKey(source.of)} from ${source.start}`;
  // A part that has been mended is another source.
  if (source.kind === 'bundle') return `bundle ${source.serial} ${source.parts.filter(isPacked).map(sourceKey).join()}`;
  return 'serial' in source ? `${source.kind} ${source.serial}` : JSON.stringify(source);
}

const isPacked = (source: SourceDescription): boolean =>
  source.kind === 'slice' ? isPacked(source.of) : source.kind === 'pack';

/** Whether a reader may open a handle of its own. The others cost nothing to open. */
export function isOfFile(source: SourceDescription): boolean {
  return source.kind === 'slice' ? isOfFile(source.of) : source.kind === 'file';
}

export function openReader(source: SourceDescription, platform = process.platform): SourceReader {
  switch (source.kind) {
    case 'empty':
      return { read: () => 0, close: () => undefined };
    case 'ring':
      return { read: (...args) => readRing(source, ...args), close: () => undefined };
    case 'pack':
      return { read: (...args) => readPack(source, ...args), close: () => undefined };
    case 'slice': {
      const whole = openReader(source.of, platform);
      return { ...whole, read: (buffer, index, length, at) => whole.read(buffer, index, length, source.start + at) };
    }
    case 'bundle':
      return { read: (...args) => readBundle(source, ...args), close: () => undefined };
    case 'file':
      return openFileReader(source, platform);
  }
}

/** Through the process's own handle on every system, since hundreds of files cannot be opened again by each thread. */
export const openShared = (source: SourceDescription): ReadSync => openReader(source, 'linux').read;

function readBundle({ parts }: BundleDescription, ...[buffer, index, length, address]: Parameters<ReadSync>): number {
  const [part, byteOffset] = placeAt(address);
  return length && openShared(parts[part]!)(buffer, index, length, byteOffset);
}

/** Windows lets one read at a time through a handle, so there each thread wants its own. Elsewhere one serves them all. */
function openFileReader({ fd, named }: FileDescription, platform: NodeJS.Platform): SourceReader {
  const own = platform === 'win32' && named ? openIfSame(named.path, named.identity) : undefined;
  return {
    read: (buffer, index, length, byteOffset) => readSync(own ?? fd, buffer, index, length, byteOffset),
    close: () => closeIfOpen(own),
  };
}

/** Nothing if the name has gone to another file or cannot be opened. The shared handle is slower, but still right. */
function openIfSame(path: string, identity: string): number | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    const stats = fstatSync(fd, { bigint: true });
    // Some network and virtual drives number every file 0, and there the same name proves nothing.
    if (stats.ino !== 0n && identityOf(stats) === identity) return fd;
  } catch {
    // If the file itself has failed, the read says so.
  }
  closeIfOpen(fd);
  return undefined;
}

function closeIfOpen(fd: number | undefined): void {
  try {
    if (fd !== undefined) closeSync(fd);
  } catch {
    // Nothing was written, so a failure to close loses nothing.
  }
}
