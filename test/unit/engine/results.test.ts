import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EVERY_LINE, unexcluded } from '#shared/api/query';
import { literal } from '#shared/search/pattern';
import { selectedExcerpts } from '#engine/export/selection';
import { FilteredView } from '#engine/rows/filtered-view';
import { readPage } from '#engine/rows/view';
import { BlockCounts } from '#engine/scan/block-counts';
import { quantilesOf, spreadOf } from '#engine/search/spread';
import { numbered } from '../../support/files';
import { linesOf, openBytes } from '../../support/memory';

const HIT = { ...EVERY_LINE, all: [literal('hit')] };

const anyLog = fc
  .record({
    words: fc.array(fc.constantFrom('hit', 'noise', 'other', '', 'hit noise'), { maxLength: 40, size: 'max' }),
    blockBytes: fc.constantFrom(3, 7, 16, 64, 1000),
  })
  .map(({ words, blockBytes }) => {
    let end = 0;
    const lines = words.map((text, i) => ({ text, line: i + 1, start: end, end: (end += text.length + 1) }));
    const open = () => openBytes(words.map((word) => `${word}\n`).join(''), { lineEnding: 'lf' }, { blockBytes });
    return { lines, size: end, blockBytes, open };
  });

async function counted(text, query) {
  const search = text.search(query);
  await search.scan.completeBefore(Infinity);
  return search;
}

/** The numbers of a view's lines, read a few at a time both ways from a jump, as the scroller does. */
async function scrolledThrough(view, jump: number, step: number) {
  let { rows, atStart, atEnd } = await readPage(view(), jump, step, step);
  while (!atEnd) {
    const page = await readPage(view(), rows.at(-1)?.end ?? jump, 0, step);
    [rows, atEnd] = [[...rows, ...page.rows], page.atEnd];
  }
  while (!atStart) {
    const page = await readPage(view(), rows[0]?.offset ?? jump, step, 0);
    [rows, atStart] = [[...page.rows, ...rows], page.atStart];
  }
  return rows.map((row) => row.line);
}

/** The view and the export of a filter must both give these lines. The scan has not been run beforehand. */
async function expectShown(log, query, { among, ...besides }, jump: number, expected: number[]) {
  const text = await log.open();
  await text.lines.lineCount();
  const all = { context: 0, ...besides, among: among && text.search(among) };
  const view = () => new FilteredView(text, text.search(query), all, () => undefined);
  expect(await scrolledThrough(view, jump % (log.size + 1), 1 + (jump % 3))).toEqual(expected);
  const selection = { range: { start: 0, end: log.size }, filter: { query, ...all } };
  const excerpts = selectedExcerpts(text, selection, { style: { form: 'none' }, numbered: true });
  expect((await linesOf(text, excerpts)).map(({ line }) => line)).toEqual(expected);
}

describe('against the model', () => {
  test('further lines stand among the matches, each once', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.array(fc.nat(200), { maxLength: 8 }), fc.nat(), (log, offsets, jump) => {
        const also = offsets.sort((a, b) => a - b);
        const shown = log.lines.filter(
          ({ text, start, end }) => text.includes('hit') || also.some((offset) => offset >= start && offset < end),
        );
        return expectShown(
          log,
          HIT,
          { also, among: undefined },
          jump,
          shown.map(({ line }) => line),
        );
      }),
    ));

  test('context is the nearest lines that are not excluded', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.integer({ min: 1, max: 3 }), fc.nat(), (log, context, jump) => {
        const query = { ...HIT, none: [literal('noise')] };
        const kept = log.lines.filter(({ text }) => !text.includes('noise'));
        const shown = kept.filter((_, i) => kept.some(({ text }, j) => text === 'hit' && Math.abs(i - j) <= context));
        return expectShown(
          log,
          query,
          { context, among: unexcluded(query) },
          jump,
          shown.map(({ line }) => line),
        );
      }),
    ));

  test('the spread counts the matches between narrow edges', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.array(fc.nat(12), { minLength: 2, maxLength: 40 }), async (log, gaps) => {
        let edge = 0;
        const edges = gaps.map((gap) => (edge += gap));
        const hits = log.lines.filter(({ text }) => text.includes('hit'));
        expect(await spreadOf(await counted(await log.open(), HIT), edges)).toEqual(
          edges.slice(1).map((end, i) => hits.filter(({ start }) => start >= edges[i] && start < end).length),
        );
      }),
    ));

  test('the quantiles of a few matches are their lines', () =>
    fc.assert(
      fc.asyncProperty(anyLog, async (log) => {
        const hits = log.lines.filter(({ text }) => text.includes('hit'));
        const ends = hits.length > 0 ? [hits.at(-1)!.end] : [];
        expect(await quantilesOf(await counted(await log.open(), HIT))).toEqual([
          ...hits.map(({ start }) => start),
          ...ends,
        ]);
      }),
    ));

  test('a rank is found among known and unknown blocks, across groups', () =>
    fc.assert(
      fc.property(
        fc.array(fc.option(fc.nat(3), { nil: undefined }), { minLength: 1, maxLength: 900, size: 'max' }),
        (blocks) => {
          const counts = new BlockCounts();
          counts.resize(blocks.length);
          blocks.forEach((count, block) => count === undefined || counts.set(block, count));
          const places = blocks.flatMap((count = 2, block) =>
            Array.from({ length: count }, (_, rank) => ({ block, rank })),
          );
          const ranks = [...places.keys()].filter((rank) => rank % 500 > 490 || rank === places.length - 1);
          expect(counts.estimate(0, blocks.length, 2)).toBe(places.length);
          expect(counts.locate(ranks, 2)).toEqual(ranks.map((rank) => places[rank]));
        },
      ),
    ));
});

test('the quantiles of many matches are even over them, and wide parts add up to their count', async () => {
  const content = numbered(200_000, (n) => (n > 150_000 || n % 1000 === 0 ? 'hit ' : 'miss'));
  const search = await counted(await openBytes(content, {}, { blockBytes: 1024 }), HIT);
  const quantiles = await quantilesOf(search);
  expect(quantiles).toHaveLength(513);
  expect(Math.abs(quantiles[256] / 5 - 174_925)).toBeLessThan(3);
  const spread = await spreadOf(search, [0, 333_333, 800_001, content.length]);
  expect(spread.reduce((sum, count) => sum + count)).toBe(50_150);
});

test('while the scan runs, what it has not reached is taken to be like the rest', async () => {
  const text = await openBytes(
    numbered(10_000, () => 'hit'),
    {},
    { blockBytes: 40 },
  );
  const search = text.search(HIT);
  await search.scan.completeBefore(10);
  expect(search.scan.progress).toBeLessThan(0.5);
  expect((await quantilesOf(search))[256]).toBe(text.size / 2);
});
