import { spawnSync } from 'node:child_process';
import { Readable } from 'node:stream';
import { constants, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unpacked } from '#engine/decode/decode';
import { useCommand } from '../../support/command';
import { numbered } from '../../support/files';
import { flipped } from '../../support/packed';
import { cases } from '../../support/seed';

const fathom = useCommand();
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

async function unpack(bytes: Buffer, chunkBytes: number) {
  async function* chunks(start = 0) {
    for (let i = start; i < bytes.length; i += chunkBytes) yield bytes.subarray(i, i + chunkBytes);
  }
  let text = '';
  try {
    for await (const chunk of unpacked('z', chunks(), chunks)) text += chunk.toString('latin1');
    return { text };
  } catch (error) {
    return { text, warning: (error as Error).message };
  }
}

test.each([1, 60_000])('a gzip of %i lines gives all its text whatever is wrong after it, and a warning', (count) => {
  const text = numbered(count);
  for (const [bytes, warning] of [
    [join(gzipSync(text), 'plain text appended\n'), 'is followed by other bytes'],
    [join(gzipSync(text), Buffer.alloc(700), 'x'), 'is followed by other bytes'],
    [flipped(gzipSync(text), -6), 'its checksum is wrong'],
    [flipped(gzipSync(text), -2), 'its checksum is wrong'],
    [gzipSync(text).subarray(0, -3), 'is cut off'],
    [join(gzipSync(text), gzipSync('more\n').subarray(0, 5)), 'is cut off'],
  ] as const) {
    const { status, out, err } = fathom.run(['print', fathom.scratch.file('z', bytes)]);
    expect({ status, whole: out === text, err }).toEqual({
      status: 2,
      whole: true,
      err: expect.stringContaining(warning),
    });
  }
});

test('members with zeros between and after them are all read, however the bytes arrive', async () => {
  const member = fc.record({ lines: fc.nat(40), padding: fc.constantFrom(0, 0, 1, 512), level: fc.constantFrom(0, 6) });
  const property = fc.asyncProperty(
    fc.array(member, { minLength: 1, maxLength: 4 }),
    fc.constantFrom(1, 7, 64, 1e6),
    async (members, chunkBytes) => {
      const parts = members.flatMap(({ lines, padding, level }) => [
        gzipSync(numbered(lines), { level }),
        Buffer.alloc(padding),
      ]);
      expect(await unpack(join(...parts), chunkBytes)).toEqual({
        text: members.map(({ lines }) => numbered(lines)).join(''),
      });
    },
  );
  await fc.assert(property, cases(60));
});

test('members by the thousand are unpacked together, and damage among them loses none', async () => {
  const members = Array.from({ length: 3000 }, (_, i) => gzipSync(`line ${i + 1}\n`));
  let calls = 0;
  for await (const text of unpacked('z', Readable.from([join(...members)]))) calls += Math.sign(text.length);
  expect(calls).toBeLessThan(5);
  members[1500] = flipped(members[1500], -6);
  expect(await unpack(join(...members), 8000)).toEqual({
    text: numbered(3000),
    warning: expect.stringContaining('checksum'),
  });
});

test('a header’s extra field, name, comment and checksum are passed over', async () => {
  const plain = gzipSync('text\n');
  const header = join(
    plain.subarray(0, 3),
    [0x1e],
    plain.subarray(4, 10),
    [3, 0, 0, 0, 0],
    'name\0',
    'comment\0',
    [1, 2],
  );
  expect(await unpack(join(header, plain.subarray(10)), 3)).toEqual({ text: 'text\n' });
  expect(fathom.shell('echo named > f; gzip f; fathom print f.gz')).toEqual({ status: 0, out: 'named\n', err: '' });
});

test('wherever it is cut or damaged, as much good text comes as from zcat, with a warning', async () => {
  const text = numbered(30_000, (n) => `line ${n} ${(n * n) % 9973}`);
  const whole = gzipSync(text);
  const goodLength = (given) =>
    given.length - (text.startsWith(given) ? 0 : given.length - [...given].findIndex((c, i) => c !== text[i]));
  const property = fc.asyncProperty(fc.integer({ min: 10, max: whole.length - 1 }), fc.boolean(), async (at, cut) => {
    const bytes = cut ? whole.subarray(0, at) : flipped(whole, at);
    const zcat = spawnSync('gzip', ['-dc'], { input: bytes, encoding: 'latin1', maxBuffer: 2 ** 26 });
    const { text: given, warning } = await unpack(bytes, 50_000);
    // zlib gives nothing for the byte in which it finds a fault, and in this text one byte holds a line at most.
    expect(goodLength(given)).toBeGreaterThanOrEqual(goodLength(zcat.stdout) - (cut ? 0 : 20));
    expect(warning !== undefined).toBe(zcat.status !== 0);
  });
  await fc.assert(property, cases(80));
});

test('damage early in a small file leaves the lines before it; in a pipe the warning says what may be missing', () => {
  const first = gzipSync(numbered(100), { finishFlush: constants.Z_FULL_FLUSH });
  const bytes = join(first, [0xff, 0xff]);
  expect(fathom.run(['print', fathom.scratch.file('z', bytes)])).toMatchObject({ status: 2, out: numbered(100) });
  expect(fathom.run(['print', '-'], bytes).err).toContain('up to 64.0 KB or less before that');
});
