import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { BARS, barEdges, periodOf, type LevelSpread } from '#shared/log/timeline';
import { closeTimeline } from '#engine/log/close-timeline';
import { LevelCounts } from '#engine/search/level-counts';
import { useEngine } from '../../support/engine';
import { numbered } from '../../support/files';
import { writeIncident } from '../../support/incident';
import { openBytes } from '../../support/memory';

const tools = useEngine();
const START = Date.UTC(2024, 4, 1);
const iso = (ms: number) => new Date(START + ms).toISOString();
const sum = (counts: number[]) => counts.reduce((all, count) => all + count, 0);

/** The first report in which every part has been counted; without a scan, the first of all. */
async function spreadOf(levels: LevelCounts, log, edges: number[], scanning = true) {
  const watch = new AbortController();
  const release = scanning ? levels.scan.hold() : undefined;
  const spread = await new Promise<LevelSpread>((done, fail) => {
    const report = (one) => (!scanning || one.counted === edges.length - 1) && done(one);
    levels.watch(log, edges, 0, watch.signal, report).catch(fail);
  });
  watch.abort();
  release?.();
  return spread;
}

test('errors and warnings are counted by entry, whatever the blocks, and follow growth', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom('INFO', 'INFO', 'WARN', 'ERROR'), fc.nat(2)), { minLength: 12, maxLength: 30 }),
      fc.constantFrom(50, 128, 1000),
      fc.nat(300),
      async (entries, blockBytes, later) => {
        const texts = entries.map(
          ([level, frames], i) => `${iso(i * 1000)} ${level} x\n${'  at ERROR\n'.repeat(frames)}`,
        );
        const whole = Buffer.from(texts.join(''));
        const text = await openBytes(whole, {}, { blockBytes });
        const format = await text.log.format();
        text.source.bytes = whole.subarray(0, whole.length - later);
        const levels = new LevelCounts(text, format);
        await levels.scan.completeBefore(Infinity);
        text.source.bytes = whole;
        levels.invalidate({ start: whole.length - later, end: whole.length });

        const edges = texts.map((_, i) => texts.slice(0, i).join('').length).concat(whole.length);
        expect(await spreadOf(levels, text.log, edges)).toMatchObject({
          errors: entries.map(([level]) => Number(level === 'ERROR')),
          warnings: entries.map(([level]) => Number(level === 'WARN')),
        });
      },
    ),
  ));

test('samples show a burst before anything is counted, and make none of a stray error', async () => {
  const isError = (n) => (n > 30_000 && n <= 31_000 ? n % 3 === 0 : n % 400 === 0);
  const text = await openBytes(numbered(50_000, (n) => `${iso(n)} ${isError(n) ? 'ERROR' : 'INFO '} x`));
  const edges = Array.from({ length: 51 }, (_, i) => (i * text.size) / 50);
  const { errors, counted } = await spreadOf(new LevelCounts(text, await text.log.format()), text.log, edges, false);
  expect(counted).toBe(0);
  expect(errors[30]).toBeGreaterThan(300);
  expect(Math.max(...errors.filter((_, part) => part !== 30))).toBeLessThan(5);
});

test('the counts are cached with the index, for one content and one format', async () => {
  const path = writeIncident(tools.scratch.path('app.log'), 20_000_000);
  const look = async (options = {}) => {
    const file = await tools.open(path, options);
    await file.useCachedIndex();
    await file.text.lines.lineCount();
    const levels = await file.levels();
    const cached = levels.scan.progress;
    const { errors, warnings } = await spreadOf(levels, file.log, [0, file.text.size]);
    await file.close();
    return { cached: cached > 0.9, counts: [sum(errors), sum(warnings)] };
  };
  const truth = () => [/ ERROR /g, / WARN /g].map((level) => readFileSync(path, 'latin1').match(level)?.length ?? 0);
  expect(await look()).toEqual({ cached: false, counts: truth() });
  expect(await look()).toEqual({ cached: true, counts: truth() });
  appendFileSync(path, '2026-05-01T16:00:00.000Z ERROR [orders] one more\n');
  expect(await look()).toEqual({ cached: true, counts: truth() });
  expect(await look({ useCache: false })).toEqual({ cached: false, counts: truth() });
  const pattern = '^(?<time>\\S+) (?<level>ERROR)?';
  expect((await look({ logChoice: { pattern } })).cached).toBe(false);
  writeFileSync(path, readFileSync(path, 'latin1').replaceAll('WARN ', 'ERROR'));
  expect(await look()).toEqual({ cached: false, counts: truth() });
});

test('the count runs as idle work', async () => {
  const file = await tools.open(writeIncident(tools.scratch.path('app.log'), 5_000_000));
  const run = vi.spyOn(tools.pool, 'run');
  await (await file.levels()).scan.completeBefore(Infinity);
  expect(new Set(run.mock.calls.map(([, options]) => options.idle))).toEqual(new Set([true]));
});

test.each([
  ['all of it', undefined],
  ['the minutes around the stop', { start: START + 3_500_000, end: START + 3_800_000 }],
])('a bar has the bytes of its own time, though the service was down for hours: %s', async (_, zoom) => {
  const timeOf = (n) => n * 36 + (n >= 100_321 ? 5 * 3_600_000 : 0);
  const line = (n) => `${iso(timeOf(n))} INFO ${'x'.repeat(30)}`;
  const text = await openBytes(numbered(200_000, line, 0));
  const { points } = (await closeTimeline(text.log, zoom))!;
  const { start, end } = zoom ?? periodOf(points);
  const bar = (end - start) / BARS;
  barEdges(points, { start, end }).forEach((edge, i) => {
    const n = Math.ceil(edge / (line(0).length + 1));
    const time = start - START + i * bar;
    expect(timeOf(n - 1), `bar ${i}`).toBeLessThan(time + bar / 2);
    expect(timeOf(n), `bar ${i}`).toBeGreaterThan(time - bar / 2);
  });
  expect(text.source.bytesRead).toBeLessThan(text.size);
});

test('the timeline runs from the first row of a table to its last', async () => {
  const text = await openBytes(`time,level,text\n${numbered(3000, (n) => `${iso(n * 1000)},INFO,x`, 0)}`);
  expect(periodOf((await closeTimeline(text.log))!.points)).toEqual({ start: START, end: START + 2_999_001 });
});
