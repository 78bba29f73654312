import { appendFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { IndexCache, decodeEntry, encodeEntry } from '#engine/lines/index-cache';
import { FileSource } from '#engine/source/file-source';
import { GEOMETRY } from '#engine/scan/geometry';
import { useEngine } from '../../support/engine';
import { numbered, overwrite } from '../../support/files';

const tools = useEngine();
const LINE = `${'x'.repeat(99)}\n`;
const folder = () => join(tools.scratch.home, 'cache/index');

/** Opens and counts a file as `fathom info` does, and says which share of it was read for that. */
async function index(path) {
  const run = vi.spyOn(tools.pool, 'run');
  const read = vi.spyOn(FileSource.prototype, 'read');
  const file = await tools.open(path);
  await file.useCachedIndex();
  const lines = await file.text.lines.lineCount();
  await file.close();
  const scanned = run.mock.calls.reduce(
    (sum, [task]) => sum + (task as never as { blocks }).blocks.length * GEOMETRY.blockBytes,
    0,
  );
  const share = read.mock.calls.reduce((sum, [, length]) => sum + length, scanned) / file.text.size;
  vi.restoreAllMocks();
  return { lines, share };
}

test('reopening reads under 1% of the file, also after it has grown', async () => {
  const path = tools.scratch.file('log', Buffer.alloc(300_000_000, LINE));
  expect((await index(path)).share).toBeGreaterThan(0.99);
  const again = await index(path);
  appendFileSync(path, LINE.repeat(1000));
  const grown = await index(path);
  expect([again.lines, grown.lines]).toEqual([3_000_000, 3_001_000]);
  expect(Math.max(again.share, grown.share)).toBeLessThan(0.01);
});

test.each([
  ['one byte is overwritten', (path) => overwrite(path, 1_234_567, '\n'), 50_001],
  ['it is rewritten and longer', (path) => writeFileSync(path, numbered(700_000)), 700_000],
  ['it is cut short', (path) => writeFileSync(path, LINE.repeat(20_000)), 20_000],
  ['the entry is damaged', () => overwrite(join(folder(), readdirSync(folder())[0]), 100, 'zz'), 50_000],
])('the index is rebuilt when %s', async (_, change, lines) => {
  const path = tools.scratch.file('log', LINE.repeat(50_000));
  await index(path);
  change(path);
  expect((await index(path)).lines).toBe(lines);
});

test('the entries that were used longest ago make room', async () => {
  const cache = new IndexCache(folder(), 3 * 4096);
  for (let i = 0; i < 6; i++) {
    const { text } = await tools.open(tools.scratch.file(`log-${i}`, LINE.repeat(20_000)), { useCache: false });
    await text.lines.lineCount();
    expect(await cache.save(text, text.source as FileSource, 0)).toBe(7);
  }
  expect(readdirSync(folder()).length).toBeLessThanOrEqual(3);
  expect(decodeEntry(readFileSync(join(folder(), readdirSync(folder())[0])))?.size).toBe(2_000_000);
});

test('no damage to an entry is believed', () => {
  const good = encodeEntry({
    size: 9,
    modifiedAt: 1,
    changedAt: 2,
    samples: Buffer.alloc(32),
    counts: Int32Array.of(1, -1, 3),
  });
  expect([...decodeEntry(good)!.counts]).toEqual([1, -1, 3]);
  fc.assert(
    fc.property(
      fc.nat(good.length - 1),
      fc.integer({ min: 1, max: 255 }),
      fc.uint8Array({ maxLength: 200 }),
      (at, flip, noise) => {
        const flipped = Buffer.from(good);
        flipped[at] ^= flip;
        for (const bytes of [flipped, good.subarray(0, at), Buffer.from(noise)])
          expect(decodeEntry(bytes)).toBeUndefined();
      },
    ),
  );
});
