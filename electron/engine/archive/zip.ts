import { isUtf8 } from 'node:buffer';
import {
  RandomAccessReader,
  fromRandomAccessReaderPromise,
  getFileNameLowLevel,
  type Entry,
  type ZipFile,
} from 'yauzl';
import { FathomError, isCancelled } from '#shared/errors';
import { Damage } from '../decode/damage';
import type { Packing } from '../decode/decode';
import { ZIP_END, zipEndIn } from '../decode/signatures';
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
const UTF8_NAME = 0x800;
/** The upper half of the attributes is a Unix mode. */
const [TYPE_BITS, SYMBOLIC_LINK] = [0o170000, 0o120000];
/** yauzl reads each entry of the directory in two small pieces. */
const WINDOW_BYTES = 128 * 1024;

class SupplyReader extends RandomAccessReader {
  private window: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly archive: Supply) {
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

  private async bytesAt(start: number, length: number): Promise<Buffer> {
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
    zip = await fromRandomAccessReaderPromise(new SupplyReader(archive), await zipLength(archive), options);
    for await (const entry of zip.eachEntry()) {
      const member = memberOf(zip, entry);
      const isLink = ((entry.externalFileAttributes >>> 16) & TYPE_BITS) === SYMBOLIC_LINK;
      if (!isLink && !member.name.endsWith('/')) yield member;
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

/** yauzl allows nothing after the directory's last record and its comment, but a tape or a transfer may pad a zip. */
async function zipLength(archive: Supply): Promise<number> {
  const start = Math.max(0, archive.length - ZIP_END.within);
  return Math.min(archive.length, start + (zipEndIn(await archive.peek(start, ZIP_END.within)) ?? Infinity));
}

function memberOf(zip: ZipFile, entry: Entry): Member {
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
      const { fileDataStart: start } = await zip
        .readLocalFileHeaderPromise(entry, { minimal: true })
        .catch((error: unknown) => {
          throw error instanceof FathomError
            ? error
            : new Damage('is damaged', `${name} is not where its directory says`);
        });
      return {
        start,
        end: start + entry.compressedSize,
        packing: { method: method!, inZip: { crc: entry.crc32, size } },
      };
    },
  };
}
