import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ownCrc32 } from '#engine/decode/crc32';
import { unpacked } from '#engine/decode/decode';
import { commonLength, flipped, packedBy, varied } from '../../support/packed';
import { toolShell } from '../../support/tool-shell';
import { cases } from '../../support/seed';

async function unpack(bytes: Buffer, chunkBytes = 50_000, fromFile = true) {
  async function* chunks(start = 0) {
    for (let i = start; i < bytes.length; i += chunkBytes) yield bytes.subarray(i, i + chunkBytes);
  }
  let text = '';
  try {
    for await (const chunk of unpacked('z', chunks(), fromFile ? chunks : undefined)) text += chunk.toString('latin1');
    return { text };
  } catch (error) {
    return { text, warning: (error as Error).message };
  }
}

const TEXT = varied(12_000);

test.each([
  ...['gzip -1', 'gzip -9', 'pigz', 'pigz -i -b 32', 'bgzip'],
  ...['zstd', 'zstd -19', 'zstd --fast=5 --no-check', 'zstd --long=27', 'pzstd -q'],
  ...['xz', 'xz -9', 'xz -0 -T2 --block-size=100KiB', 'xz -C crc32', 'xz -C none', 'xz -C sha256 --block-size=100KiB'],
  ...['bzip2', 'bzip2 -1'],
])('%s', async (tool) => {
  for (const text of [TEXT, '', 'x', 'a'.repeat(5_000_000)]) {
    const { text: given, warning } = await unpack(packedBy(tool, text));
    expect({ warning, same: given === text }).toEqual({ same: true });
  }
});

describe.each(['zstd', 'xz', 'xz -C sha256', 'bzip2'])('%s', (tool) => {
  test('streams that are joined are all read, however the bytes arrive', () => {
    const streams = [0, 1, 40, 300].map((lines) => ({ text: varied(lines), bytes: packedBy(tool, varied(lines)) }));
    const some = fc.array(fc.constantFrom(...streams), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(some, fc.constantFrom(1, 7, 64, 1e6), async (parts, chunkBytes) => {
      const given = await unpack(Buffer.concat(parts.map(({ bytes }) => bytes)), chunkBytes, false);
      expect(given).toEqual({ text: parts.map(({ text }) => text).join('') });
    });
    return fc.assert(property, cases(30));
  });

  test('other bytes after it lose no text', async () => {
    const { text, warning } = await unpack(Buffer.concat([packedBy(tool, TEXT), Buffer.from('and a note after it\n')]));
    expect({ same: text === TEXT, warning }).toEqual({ same: true, warning: expect.stringContaining('other bytes') });
  });

  test('wherever it is cut or damaged, as much good text comes as from its own tool, with a warning', () => {
    const whole = packedBy(`${tool} -1`, TEXT);
    const through = toolShell();
    const goodLength = (given: string) => commonLength(given, TEXT);
    const nearEnd = fc.nat(40).map((back) => whole.length - 1 - back);
    const place = fc.oneof(fc.integer({ min: 10, max: whole.length - 1 }), fc.integer({ min: 10, max: 200 }), nearEnd);
    const property = fc.asyncProperty(place, fc.boolean(), fc.constantFrom(1, 0x55, 0x80), async (at, cut, bits) => {
      const bytes = cut ? whole.subarray(0, at) : flipped(whole, at, bits);
      const own = await through(`${tool} -dc`, bytes);
      const { text, warning } = await unpack(bytes);
      const theirs = own.bytes.toString('latin1');
      // zstd 1.5.4 lets some damage pass and writes that block garbled, where the later libzstd here stops before it.
      const garbled = tool === 'zstd' && goodLength(theirs) < theirs.length ? goodLength(theirs) % 2 ** 17 : 0;
      expect(goodLength(text)).toBeGreaterThanOrEqual(goodLength(theirs) - garbled);
      if (cut) expect(goodLength(text)).toBe(text.length);
      if (own.status !== 0 || text !== TEXT)
        expect(warning).toMatch(new RegExp(`^The ${tool.split(' ')[0]} data in z .*\\.$`));
    });
    return fc.assert(property, cases(120));
  });
});

test.each([
  ['zstd --long=31', 'asks for a window of over 128.0 MB'],
  ['xz --lzma2=dict=512MiB,mf=hc3', 'asks for a window of over 64.0 MB'],
  ['xz --x86 --lzma2', 'has a filter that is not read here'],
])('%s is refused with its reason', async (tool, warning) => {
  expect(await unpack(packedBy(tool, 'text\n'))).toEqual({ text: '', warning: expect.stringContaining(warning) });
});

test('text that starts like a signature is text', async () => {
  for (const text of ['BZh9 is no archive\n', '(', 'P*M', '\x1f'])
    for (const chunkBytes of [1, 100]) expect(await unpack(Buffer.from(text), chunkBytes)).toEqual({ text });
});

test('the checksum for older runtimes is zlib’s', () =>
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 4, maxLength: 50 }),
      fc.nat(3),
      fc.nat(2 ** 32 - 1),
      (all, skipped, before) => {
        expect(ownCrc32(all.subarray(skipped), before)).toBe(crc32(all.subarray(skipped), before));
      },
    ),
  ));
