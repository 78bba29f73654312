import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { Damage } from '../decode/damage';
import { isTarHeader } from '../decode/signatures';
import type { Supply } from '../source/supply';
import type { Member } from './member';

const RECORD_BYTES = 512;
const BLOCK_BYTES = 20 * RECORD_BYTES;
/** A long name, or a file's further attributes. */
const MOST_EXTRA_BYTES = 1024 * 1024;
const FILE_TYPES = ['0', '', '7', 'S'];
const SPARSE = 'it is stored as a sparse file';
/** Where a header of an old sparse file, and each record that follows it, says whether another follows. */
const SPARSE_GOES_ON = { header: 482, further: 504 };
const SEARCH_BYTES = 1024 * 1024;

function parseHeader(record: Buffer, extra?: Pax): Header | undefined {
  try {
    const header = new Header(record, 0, extra);
    return header.cksumValid ? header : undefined;
  } catch {
    // A number in it is none.
    return undefined;
  }
}

/** The offset of the next record that passes a test, or else the archive's length. */
async function nextRecord(
  archive: Supply,
  from: number,
  test: (record: Buffer) => boolean,
  signal?: AbortSignal,
): Promise<number> {
  for (let bytes; (bytes = await archive.peek(from, SEARCH_BYTES, signal)).length > 0; from += bytes.length) {
    signal?.throwIfAborted();
    for (let at = 0; at < bytes.length; at += RECORD_BYTES)
      if (test(bytes.subarray(at, at + RECORD_BYTES))) return from + at;
  }
  return archive.length;
}

const ZEROS = Buffer.alloc(RECORD_BYTES);
const isBlank = (record: Buffer): boolean => record.equals(ZEROS.subarray(0, record.length));

/**
 * Goes from header to header, so the files themselves are not read. Archives that are joined end to end count as one,
 * and after a damaged header it goes on at the next, as `tar` does.
 */
export async function* tarMembers(archive: Supply, signal?: AbortSignal): AsyncGenerator<Member> {
  const byName = new Map<string, Member>();
  let before: { extra?: Pax; path?: string; link?: string; sparse?: boolean } = {};
  let damaged = false;
  for (let offset = 0; ;) {
    const headerAt = offset;
    const record = await archive.peek(offset, RECORD_BYTES, signal);
    if (offset === archive.length) break;
    if (record.length > 0 && isBlank(record)) {
      offset = await nextRecord(archive, offset, (next) => !isBlank(next), signal);
      if (isTarHeader(await archive.peek(offset, RECORD_BYTES, signal))) continue;
      // Some writers fill the last block with whatever they had. Any other bytes are of a file whose header is lost.
      const rest = await archive.peek(offset, BLOCK_BYTES, signal);
      if (rest.length === 0 || (rest.length < BLOCK_BYTES && offset - headerAt >= 2 * RECORD_BYTES)) break;
      continue;
    }
    if (record.length < RECORD_BYTES) throw new Damage('is cut off', 'it may have had more files');
    offset += RECORD_BYTES;
    const header = parseHeader(record, before.extra);
    const isExtra = ['x', 'X', 'L', 'K'].includes(header?.typeKey ?? '');
    if (!header || (isExtra && (header.size ?? 0) > MOST_EXTRA_BYTES)) {
      [damaged, before, offset] = [true, {}, await nextRecord(archive, offset, isTarHeader, signal)];
      continue;
    }

    const { typeKey: type, size = 0, path = '', linkpath = '', mtime } = header;
    for (let more = type === 'S' && record[SPARSE_GOES_ON.header]; more; offset += RECORD_BYTES)
      more = (await archive.peek(offset, RECORD_BYTES, signal))[SPARSE_GOES_ON.further];
    const range = { start: offset, end: offset + size };
    offset += Math.ceil(size / RECORD_BYTES) * RECORD_BYTES;
    if (isExtra) {
      const text = (await archive.peek(range.start, size, signal)).toString();
      if (type === 'L' || type === 'K') before[type === 'L' ? 'path' : 'link'] = text.replace(/\0.*/s, '');
      else {
        const path = / GNU\.sparse\.name=(.*)/.exec(text)?.[1] ?? before.path;
        before = { ...before, path, extra: Pax.parse(text), sparse: text.includes(' GNU.sparse.') };
      }
      continue;
    }

    const name = before.path ?? before.extra?.path ?? path;
    const problem = type === 'S' || before.sparse ? SPARSE : undefined;
    const own = { name, size, modifiedAt: mtime?.getTime(), problem, locate: () => Promise.resolve(range) };
    const linked = type === '1' && byName.get(before.link ?? before.extra?.linkpath ?? linkpath);
    const member = linked ? { ...linked, name } : FILE_TYPES.includes(type) && own;
    before = {};
    if (!member) continue;
    byName.set(name, member);
    yield member;
  }
  if (damaged) throw new Damage('is damaged', 'some of its files may be missing');
}
