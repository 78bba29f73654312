import * as fs from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { openSource, type Source } from '#engine/open/open-source';
import { openReader, type SourceReader } from '#engine/source/source-reader';
import { Scratch } from '../../support/files';

vi.mock('node:fs', { spy: true });

let scratch: Scratch;
let path: string;
let source: Source;

beforeEach(async () => {
  scratch = new Scratch();
  path = scratch.file('app.log', 'the old file');
  source = await openSource({ name: 'app.log', path }, { folder: scratch.folder });
  vi.clearAllMocks();
});
afterEach(async () => {
  await source.close();
  scratch.remove();
});

const results = (call) => vi.mocked(call).mock.results.flatMap(({ type, value }) => (type === 'return' ? value : []));

/** Reads and closes. It says what was read, and whether through the handle that the whole process shares. */
function use(reader: SourceReader) {
  const buffer = Buffer.alloc(20);
  const text = buffer.toString('latin1', 0, reader.read(buffer, 0, buffer.length, 4));
  const shared = vi.mocked(fs.readSync).mock.lastCall![0] === source.description['fd'];
  reader.close();
  expect(vi.mocked(fs.closeSync).mock.calls.flat(), 'it closes what it opened').toEqual(results(fs.openSync));
  return { text, shared };
}

test('only on Windows does a reader open a handle of its own', () => {
  expect(use(openReader(source.description, 'linux'))).toEqual({ text: 'old file', shared: true });
  expect(use(openReader(source.description, 'win32'))).toEqual({ text: 'old file', shared: false });
});

test('a file whose name has gone, or leads to another, is read through the shared handle', () => {
  fs.renameSync(path, `${path}.1`);
  expect(use(openReader(source.description, 'win32'))).toEqual({ text: 'old file', shared: true });
  scratch.file('app.log', 'the new file');
  vi.clearAllMocks();
  expect(use(openReader(source.description, 'win32'))).toEqual({ text: 'old file', shared: true });
});

test('on a drive that gives its files no numbers, a name is not trusted', () => {
  vi.mocked(fs.fstatSync).mockReturnValueOnce({ dev: 7n, ino: 0n } as never);
  const description = { ...source.description, named: { path, identity: '7:0' } };
  expect(use(openReader(description, 'win32'))).toEqual({ text: 'old file', shared: true });
});
