import { existsSync, readFileSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { BIN } from '../../support/files';
import { flipped, packedBy, varied } from '../../support/packed';

const fathom = useCommand();
const TEXT = varied(60_000);
const folder = () => join(fathom.scratch.home, 'cache/unpacked');
const kept = () => (existsSync(folder()) ? readdirSync(folder()).map((name) => join(folder(), name)) : []);
const lines = (...args: string[]) => JSON.parse(fathom.run(['info', '--json', ...args]).out).lines;

test.each(['gzip', 'bgzip', 'zstd', 'xz -1', 'bzip2'])(
  'every command gives for %s what it gives for the plain file',
  (tool) => {
    fathom.scratch.file('plain', TEXT);
    const packed = packedBy(tool, TEXT);
    fathom.scratch.file('packed', packed);
    for (const args of [
      ['print', '--at', '70%', '-n', '--lines', '3'],
      ['print'],
      ['info', '--json'],
      ['search', '-nb', '-C1', 'took 1 ms'],
      ['search', '-c', '--no-cache', '7 req'],
    ])
      expect(fathom.run([...args, 'packed']), args.join(' ')).toEqual(fathom.run([...args, 'plain']));
    expect(fathom.run(['print', '-'], packed).out === TEXT).toBe(true);
    expect(fathom.shell('fathom export packed --out copy && cmp copy plain')).toMatchObject({ status: 0 });
  },
);

test('a decoder is loaded only for a file that needs it', () => {
  const spy = `const fs = require('fs'), { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => (/wasm$|yauzl/.test(path) && console.error(require('path').basename(path)), readFileSync(path, ...rest));`;
  fathom.scratch.file('spy.cjs', spy);
  const loaded = (name) => fathom.shell(`"${process.execPath}" -r ./spy.cjs "${BIN}" print ${name}`).err;
  fathom.shell('echo text > plain; xz -k plain; gzip -k plain');
  expect(['plain', 'plain.gz', 'plain.xz'].map(loaded)).toEqual(['', '', 'xz.generated.wasm\n']);
});

test.each([
  ['7za a -bso0 -si z', 'z.7z', '7z'],
  ['xz -F lzma > z', 'z', 'LZMA'],
  ['xz -F lzma -1 > z', 'z', 'LZMA'],
  ['7za a -bso0 -si z && gzip z.7z', 'z.7z.gz', '7z'],
])('%s is refused by name', (command, name, format) => {
  expect(fathom.shell(`echo text | ${command}; fathom print ${name}`)).toEqual({
    status: 2,
    out: '',
    err: `fathom: ${name} is in ${format} format: unpack it first, or pipe its text to "fathom -".\n`,
  });
});

test('layers of compression are taken off up to a limit', () => {
  expect(fathom.shell('echo text | xz | zstd | gzip > z; fathom print z').out).toBe('text\n');
  expect(fathom.shell('cat z | fathom search -c text').out).toBe('1\n');
  const deep = fathom.shell(`echo text ${'| gzip '.repeat(9)} > z; fathom print z`);
  expect(deep).toEqual({ status: 2, out: '', err: 'fathom: z is packed in more than 8 layers.\n' });
});

describe('the cache', () => {
  test('is private, at most a quarter of the text, used again, and emptied by a command', () => {
    fathom.scratch.file('z', gzipSync(varied(1000).repeat(200)));
    expect(lines('z')).toBe(200_000);
    const [pack] = kept();
    const before = statSync(pack);
    expect([statSync(folder()).mode & 0o777, before.mode & 0o777]).toEqual([0o700, 0o600]);
    expect(before.size).toBeLessThan((200 * varied(1000).length) / 4);
    expect([lines('z'), kept(), statSync(pack).ino]).toEqual([200_000, [pack], before.ino]);
    expect(fathom.run(['cache']).out).toMatch(/cache holds [\d.]+ [KM]B; unpacked text may take 10\.0 GB\.\n$/);
    expect(fathom.run(['cache', 'clear'])).toMatchObject({
      status: 0,
      out: expect.stringMatching(/^Removed [\d.]+ [KM]B/),
    });
    expect(fathom.shell('find home -type f').out).toBe('');
  });

  test('has nothing after --no-cache, or after a command that ends early', () => {
    fathom.scratch.file('z', Buffer.concat(Array(40).fill(gzipSync(TEXT))));
    expect(lines('z', '--no-cache')).toBe(2_400_000);
    expect(fathom.shell('fathom print z | head -n 30000 | tail -n 1').out).toBe(varied(1, 30_000));
    expect(fathom.shell('fathom print z --lines 30000 | tail -n 1').out).toBe(varied(1, 30_000));
    expect(fathom.shell('find home -type f').out).toBe('');
  });

  test('is not believed for a file that has changed, even at the same size and time', () => {
    const stored = gzipSync(TEXT, { level: 0 });
    const path = fathom.scratch.file('z', stored);
    utimesSync(path, 1e9, 1e9);
    expect(fathom.run(['search', '-c', 'line 30000 ', 'z']).out).toBe('1\n');
    writeFileSync(path, flipped(stored, stored.indexOf('line 30000 '), 0x20));
    utimesSync(path, 1e9, 1e9);
    for (const round of ['unpacked', 'kept']) {
      const again = fathom.run(['search', '-c', 'Line 30000 ', 'z']);
      expect(again, round).toEqual({ status: 2, out: '1\n', err: expect.stringContaining('its checksum is wrong') });
    }
    expect(kept()).toHaveLength(1);
  });

  test('is made again when a worker finds it damaged', () => {
    fathom.scratch.file('z', Buffer.concat(Array(20).fill(gzipSync(TEXT))));
    lines('z');
    const good = readFileSync(kept()[0]);
    writeFileSync(kept()[0], flipped(good, Math.floor(good.length * 0.37)));
    expect(fathom.run(['search', '-c', 'line', 'z'])).toEqual({ status: 0, out: '1200000\n', err: '' });
    expect(readFileSync(kept()[0]).equals(good)).toBe(true);
  });

  test('drops what was used longest ago to stay within its size, and what has not been used for a month', () => {
    for (const name of 'abcd') fathom.scratch.file(name, gzipSync(TEXT));
    lines('a');
    const [first] = kept();
    const size = Math.ceil(2.5 * statSync(first).size);
    const open = (names, most) => fathom.shell(`for f in ${names}; do FATHOM_CACHE_SIZE=${most} fathom info $f; done`);
    open('b a c', size);
    expect([kept().length, kept().includes(first)]).toEqual([2, true]);
    utimesSync(first, 1e9, 1e9);
    lines('d');
    expect([kept().length, kept().includes(first)]).toEqual([2, false]);
    expect(open('a', 1000).out).toContain('lines: 60000');
    expect(kept()).toEqual([]);
    expect(open('a', 'much')).toMatchObject({ status: 2, err: expect.stringContaining('FATHOM_CACHE_SIZE') });
  });

  test.each(['SIGINT', 'SIGTERM'] as const)('has nothing after %s in the first pass', async (signal) => {
    fathom.scratch.file('z', Buffer.concat(Array(100).fill(gzipSync(TEXT))));
    const { child, exit } = fathom.start(['info', 'z']);
    await expect.poll(() => kept().some((path) => statSync(path).size > 0)).toBe(true);
    child.kill(signal);
    expect([await exit, kept()]).toEqual([[null, signal], []]);
  });

  test('outlasts a kill in the first pass, and two processes at once', async () => {
    fathom.scratch.file('z', Buffer.concat(Array(100).fill(gzipSync(TEXT))));
    const killed = fathom.start(['info', 'z']);
    await expect.poll(() => kept().some((path) => statSync(path).size > 0)).toBe(true);
    killed.child.kill('SIGKILL');
    await killed.exit;
    expect(kept()).toEqual([expect.stringMatching(/\.spool$/)]);
    const both = [0, 1].map(() => fathom.start(['search', '-c', 'line 7 ', 'z']));
    await Promise.all(both.map(({ exit }) => exit));
    expect(both.map(({ out, err }) => out + err)).toEqual(['100\n', '100\n']);
    expect([kept(), lines('z')]).toEqual([[expect.stringMatching(/\.pack$/)], 6_000_000]);
  });

  test('takes little for a gigabyte of zeros', () => {
    fathom.scratch.file('z', Buffer.concat(Array(16).fill(gzipSync(Buffer.alloc(64 * 2 ** 20)))));
    expect(JSON.parse(fathom.run(['info', '--json', 'z']).out)).toMatchObject({ size: 2 ** 30, lines: 1 });
    expect(statSync(kept()[0]).size).toBeLessThan(2 ** 20);
  });

  test('that cannot be written to stops nothing', () => {
    fathom.scratch.file('z', gzipSync(TEXT));
    fathom.scratch.file('home', 'a file in the folder’s place');
    expect(lines('z')).toBe(60_000);
  });
});
