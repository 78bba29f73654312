import { readFileSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { openSource } from '#engine/open/open-source';
import { openReader } from '#engine/source/source-reader';
import type { Spool } from '#engine/source/spool';
import { useEngine } from '../../support/engine';
import { flipped, varied } from '../../support/packed';
import { cases } from '../../support/seed';

const tools = useEngine();
const TEXT = Buffer.from(`${varied(40_000)}${'\0'.repeat(600_000)}größer\n${varied(9000)}`);
const folder = () => join(tools.scratch.home, 'cache/unpacked');
const kept = () => readdirSync(folder()).map((name) => join(folder(), name));

async function unpackWhole(path: string, options = {}) {
  const file = await tools.open(path, options);
  await file.loaded();
  return file;
}

test('any range is read as it was, here and by a worker’s reader, in the first pass and from the cache', async () => {
  const path = tools.scratch.file('app.gz', gzipSync(TEXT));
  const range = fc.tuple(fc.nat(TEXT.length), fc.oneof(fc.nat(10), fc.nat(700_000)));
  for (const cached of [false, true]) {
    const file = await tools.open(path);
    expect(file.loading).toBe(!cached);
    await file.loaded();
    const { source } = file.text;
    const { read } = openReader(source.description);
    const property = fc.asyncProperty(range, async ([start, most]) => {
      const wanted = TEXT.subarray(start, start + most);
      const buffer = Buffer.alloc(wanted.length);
      for (let done = 0; done < buffer.length;) done += read(buffer, done, buffer.length - done, start + done);
      expect([buffer.equals(wanted), wanted.equals(await source.read(start, wanted.length))]).toEqual([true, true]);
    });
    await fc.assert(property, cases(60));
    await file.close();
  }
});

test('the first pass has counted the lines, so the index needs no scan', async () => {
  const run = vi.spyOn(tools.pool, 'run');
  const { text } = await unpackWhole(tools.scratch.file('app.gz', gzipSync(varied(100_000))));
  expect([await text.lines.lineCount(), run.mock.calls.length]).toEqual([100_000, 0]);
});

test('the index is that of the plain file, with NULs, and with another ending or encoding', async () => {
  for (const choice of [{}, { lineEnding: 'ms' }, { encoding: 'utf-16le' }, { headerSize: 300_000 }]) {
    const [plain, packed] = [tools.scratch.file('app', TEXT), tools.scratch.file('app.gz', gzipSync(TEXT))];
    const counts = [];
    for (const path of [plain, packed]) {
      const file = await unpackWhole(path, { choice });
      await file.withText(({ lines }) => lines.lineCount());
      counts.push([file.text.format.encoding, ...file.text.lines.scan.counts.knownPrefix()]);
    }
    expect(counts[1]).toEqual(counts[0]);
  }
});

test('nothing is unpacked past the start until it is wanted', async () => {
  const file = await tools.open(tools.scratch.file('app.gz', gzipSync(TEXT)));
  expect([file.text.size, file.loading]).toEqual([768 * 1024, true]);
  expect(() => kept()).toThrow('ENOENT');
});

test('a copy in the cache that is cut or damaged anywhere is made again', async () => {
  const path = tools.scratch.file('app.gz', gzipSync(TEXT));
  await (await unpackWhole(path)).close();
  const good = readFileSync(kept()[0]);
  const place = fc.oneof(
    fc.nat(good.length - 1),
    fc.nat(400).map((back) => good.length - 1 - back),
  );
  const property = fc.asyncProperty(place, fc.boolean(), async (at, cut) => {
    if (cut) truncateSync(kept()[0], at);
    else writeFileSync(kept()[0], flipped(good, at));
    const file = await unpackWhole(path);
    expect(TEXT.equals(await file.text.source.read(0, file.text.size))).toBe(true);
    await file.close();
    expect(kept().map((pack) => readFileSync(pack).equals(good))).toEqual([true]);
  });
  await fc.assert(property, cases(12));
});

test('a first pass stops before the disk is full, shows what it has and keeps nothing', async () => {
  const noise = randomBytes(24 * 2 ** 20);
  const path = tools.scratch.file('noise.gz', gzipSync(noise, { level: 1 }));
  const options = {
    ...tools.engine(),
    folder: tools.scratch.path('spool'),
    packFolder: folder(),
    reserveBytes: Infinity,
  };
  const { supply } = (await openSource({ name: 'noise.gz', path }, options)) as Spool;
  await supply.reach(Infinity);
  expect(supply.failure?.message).toBe('Stopped reading noise.gz after 15.0 MB because the disk is nearly full.');
  expect((await supply.peek(0, Infinity)).equals(noise.subarray(0, 15 * 2 ** 20))).toBe(true);
  expect(kept()).toEqual([]);
  await supply.close();
});

test('a first pass that is stopped says so, and the next opening starts afresh', async () => {
  const path = tools.scratch.file('app.gz', gzipSync(TEXT));
  const stopped = await tools.open(path);
  stopped.spool.supply.stop();
  await stopped.loaded();
  await expect.poll(() => tools.notices).toEqual(['Stopped unpacking log; only the text so far is shown.']);
  expect((await unpackWhole(path)).text.size).toBe(TEXT.length);
});
