import { isUtf8 } from 'node:buffer';
import {
  RandomAccessReader,
  fromRandomAccessReaderPromise,
  getFileNameLowLevel,
  type Entry,
  type ZipFile,
} from 'yauzl';
import { FathomError, isCancelled } from '#shared/errors';
import type { Range } from '#shared/range';
import { Damage } from '../decode/damage';
import type { Packing } from '../decode/decode';
import { ZIP_END, lastZipRecord } from '../decode/signatures';
import type { Supply } from '../source/supply';
import type { Member } from './member';

const METHODS: Record<number, Packing['method']> = {
  0: 'stored',
  8: 'deflate',
  9: 'deflate64',
  12: 'bzip2',
  93: 'zstd',
  95: 'xz',
};
const UNREAD_METHODS: Record<number, string> = { 14: 'LZMA', 98: 'PPMd' };
const ENTRY_START = Buffer.from('PK\x01\x02');
/** Fields of the last record. */
const DIRECTORY = { size: 12, offset: 16 };
const UTF8_NAME = 0x800;
/** The upper half of the attributes is a Unix mode. */
const [TYPE_BITS, SYMBOLIC_LINK] = [0o170000, 0o120000];
/** yauzl reads each entry of the directory in two small pieces. */
const WINDOW_BYTES = 128 * 1024;

class SupplyReader extends RandomAccessReader {
  private window: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };

  constructor(
    private readonly archive: Supply,
    private readonly shift: number,
  ) {
    super();
  }

  override read(
    into: Buffer,
    index: number,
    length: number,
    start: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    this.bytesAt(start, length).then((bytes) => done(null, bytes.copy(into, index)), done);
  }

  async bytesAt(offset: number, length: number): Promise<Buffer> {
    const start = this.shift + offset;
    if (start < this.window.start || start + length > this.window.start + this.window.bytes.length)
      this.window = { start, bytes: await this.archive.peek(start, Math.max(length, WINDOW_BYTES)) };
    return this.window.bytes.subarray(start - this.window.start, start - this.window.start + length);
  }
}

/** Lists a zip by the directory at its end, so it waits for all of it. */
export async function* zipMembers(archive: Supply, signal?: AbortSignal): AsyncGenerator<Member> {
  await archive.reach(Infinity, signal);
  let zip: ZipFile | undefined;
  try {
    // yauzl would refuse a name such as `../x`, which here is only a label.
    const options = { decodeStrings: false, validateEntrySizes: false, autoClose: false, lazyEntries: true };
    const { start, end } = await extentOf(archive);
    const reader = new SupplyReader(archive, start);
    zip = await fromRandomAccessReaderPromise(reader, end - start, options);
    await allowForMore(zip, reader);
    for await (const entry of zip.eachEntry()) {
      const member = memberOf(zip, entry, start);
      const isLink = ((entry.externalFileAttributes >>> 16) & TYPE_BITS) === SYMBOLIC_LINK;
      if (!isLink && !member.name.endsWith('/')) yield member;
      await allowForMore(zip, reader);
    }
  } catch (error) {
    if (error instanceof FathomError || isCancelled(error)) throw error;
    const { message } = error as Error;
    if (message.includes('encryption')) throw new Damage('is encrypted', 'unpack it first');
    if (message.includes('multi-disk')) throw new Damage('is one part of a split zip', 'join the parts first');
    throw zip
      ? new Damage('is damaged', 'some of its files may be missing')
      : new Damage('is cut off, damaged or a part of a split zip', 'its directory cannot be read');
  }
}

/** A writer that lacks Zip64 lets its count of entries run over at 65,536, so the directory is read for as long as it goes on. */
async function allowForMore(zip: ZipFile, reader: SupplyReader): Promise<void> {
  if (zip.entriesRead < zip.entryCount) return;
  if ((await reader.bytesAt(Number(zip.readEntryCursor), 4)).equals(ENTRY_START)) zip.entryCount++;
}

/**
 * The bytes that are the zip itself, which is all that yauzl takes. A program may stand before them without the offsets
 * allowing for it, and a tape or a transfer may have padded them.
 */
async function extentOf(archive: Supply): Promise<Range> {
  const from = Math.max(0, archive.length - ZIP_END.within);
  const tail = await archive.peek(from, ZIP_END.within);
  const last = lastZipRecord(tail);
  if (!last) return { start: 0, end: archive.length };
  const directoryAt = from + last.start - tail.readUInt32LE(last.start + DIRECTORY.size);
  const start = directoryAt - tail.readUInt32LE(last.start + DIRECTORY.offset);
  const isShifted = start > 0 && (await archive.peek(directoryAt, 4)).equals(ENTRY_START);
  return { start: isShifted ? start : 0, end: Math.min(archive.length, from + last.end) };
}

function memberOf(zip: ZipFile, entry: Entry, shift: number): Member {
  const { fileNameRaw, compressionMethod, uncompressedSize: size } = entry;
  // Many tools write UTF-8 without saying so.
  const flags = entry.generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_NAME : 0);
  const method = METHODS[compressionMethod];
  const unread = `it is packed with ${UNREAD_METHODS[compressionMethod] ?? `method ${compressionMethod}`}`;
  const name = getFileNameLowLevel(flags, fileNameRaw, entry.extraFields, false);
  return {
    name,
    size,
    modifiedAt: entry.getLastModDate().getTime(),
    problem: entry.isEncrypted() ? 'it is encrypted' : method ? undefined : unread,
    async locate() {
      const { fileDataStart } = await zip
        .readLocalFileHeaderPromise(entry, { minimal: true })
        .catch((error: unknown) => {
          throw error instanceof FathomError
            ? error
            : new Damage('is damaged', `${name} is not where its directory says`);
        });
      const start = shift + fileDataStart;
      return {
        start,
        end: start + entry.compressedSize,
        packing: { method: method!, inZip: { crc: entry.crc32, size } },
      };
    },
  };
}
