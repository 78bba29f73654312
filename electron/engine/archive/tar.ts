import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { Damage } from '../decode/damage';
import type { Supply } from '../source/supply';
import type { Member } from './member';

const RECORD_BYTES = 512;
/** A long name, or a file's further attributes. */
const MOST_EXTRA_BYTES = 1024 * 1024;
const FILE_TYPES = ['0', '', '7', 'S'];
const SPARSE = 'it is stored as a sparse file';
/** Where a header of an old sparse file, and each record that follows it, says whether another follows. */
const SPARSE_GOES_ON = { header: 482, further: 504 };

const broken = (what: string): Damage => new Damage(what, 'the files before that point are listed');

function parseHeader(record: Buffer, extra?: Pax): Header {
  try {
    const header = new Header(record, 0, extra);
    if (header.cksumValid || header.nullBlock) return header;
  } catch {
    // A number in it is none.
  }
  throw broken('is damaged');
}

/** Goes from header to header, so the files themselves are not read. Archives that are joined end to end count as one. */
export async function* tarMembers(archive: Supply, signal?: AbortSignal): AsyncGenerator<Member> {
  const byName = new Map<string, Member>();
  let before: { extra?: Pax; path?: string; link?: string; sparse?: boolean } = {};
  let closed = false;
  for (let offset = 0; ;) {
    const record = await archive.peek(offset, RECORD_BYTES, signal);
    if (record.length < RECORD_BYTES && (closed || offset === archive.length)) return;
    if (record.length < RECORD_BYTES) throw broken('is cut off');
    offset += RECORD_BYTES;
    if (record.every((byte) => byte === 0)) {
      closed = true;
      continue;
    }
    if (closed && !record.includes('ustar', 257)) return;
    closed = false;

    const { typeKey: type, size = 0, path = '', linkpath = '', mtime } = parseHeader(record, before.extra);
    for (let more = type === 'S' && record[SPARSE_GOES_ON.header]; more; offset += RECORD_BYTES)
      more = (await archive.peek(offset, RECORD_BYTES, signal))[SPARSE_GOES_ON.further];
    const range = { start: offset, end: offset + size };
    offset += Math.ceil(size / RECORD_BYTES) * RECORD_BYTES;
    if (['x', 'X', 'L', 'K'].includes(type)) {
      if (size > MOST_EXTRA_BYTES) throw broken('is damaged');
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
}
