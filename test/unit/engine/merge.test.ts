import { appendFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { parsePosition } from '#shared/api/position';
import { EVERY_ENTRY, EVERY_LINE } from '#shared/api/query';
import { literal } from '#shared/search/pattern';
import { writeEntries } from '#engine/export/write-entries';
import { locateLine } from '#engine/file/locate';
import { WovenEntryView } from '#engine/rows/woven-rows';
import { FilteredView } from '#engine/rows/filtered-view';
import { TextView } from '#engine/rows/text-view';
import { readPage } from '#engine/rows/view';
import { selectorOf } from '#engine/search/selector';
import { Scratch } from '../../support/files';
import { START, STYLES, openMany, randomBytes, randomEntries, sourceAt, type ModelEntry } from '../../support/many';
import { collect, selectedLines } from '../../support/memory';
import { seededRandom } from '../../support/random';
import { cases } from '../../support/seed';

vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  return { ...real, open: vi.fn(real.open) };
});

let scratch: Scratch;
beforeEach(() => void (scratch = new Scratch()));
afterEach(() => scratch.remove());

/** The lines of a text with their offsets, read in one go. */
async function linesIn({ text }) {
  const bytes = await text.source.read(0, text.size);
  const { charset } = text.codec;
  let start = 0;
  return (charset.decode(bytes).match(/[^\n]*\n|[^\n]+/g) ?? []).map((whole: string, i: number) => ({
    ...{ text: whole.replace(/\r?\n$/, ''), line: i + 1 },
    ...{ start, end: (start += charset.encode(whole).length) },
  }));
}

/** Runs a check on random files. Each call of `open` gives them afresh, so that nothing is known of them. */
function forRandomFiles(kinds: string[], disorders: number[], check) {
  return fc.assert(
    fc.asyncProperty(fc.noShrink(fc.integer()), async (seed) => {
      const random = seededRandom(seed);
      const [kind, disorder] = [random.pick(...kinds), random.pick(...disorders)];
      const files = Array.from({ length: random.between(1, 5) }, (_, i) => randomEntries(random, i, disorder));
      const paths = files.map((entries, i) => scratch.file(`f${i}.log`, randomBytes(random, entries)));
      const geometry = { blockBytes: random.pick(8, 56, 256, 1024, 8192) };
      const opened: Awaited<ReturnType<typeof openMany>>[] = [];
      const open = async () => {
        const many = await openMany(
          scratch,
          kind,
          paths.map((path) => sourceAt(path)),
          geometry,
        );
        opened.push(many);
        await many.loaded();
        return many;
      };
      try {
        const many = await open();
        const lines = await linesIn(many);
        const entryOf = new Map(files.flat().flatMap((entry) => entry.lines.map((line) => [line, entry] as const)));
        await check({ random, kind, files, paths, many, open, lines, entryOf });
      } finally {
        for (const many of opened) await many.close();
      }
    }),
    cases(25),
  );
}

const textsOf = (lines) => lines.map(({ text }) => text);
const linesOf = (entries: ModelEntry[]) => entries.flatMap(({ lines }) => lines);

test('logs in order merge as a stable sort by time does, and joined files follow each other', () =>
  forRandomFiles(['merge', 'merge', 'joined'], [0], ({ kind, files, lines }) => {
    const entries = kind === 'merge' ? files.flat().sort((a, b) => a.time - b.time) : files.flat();
    expect(textsOf(lines)).toEqual(linesOf(entries));
  }));

test('in any disorder each line comes once, entries stay whole, and each file keeps its own order', () =>
  forRandomFiles(['merge'], [1, 4, 50], ({ files, lines, entryOf }) => {
    const entries = [...new Set(lines.map(({ text }) => entryOf.get(text)))] as ModelEntry[];
    expect(textsOf(lines)).toEqual(linesOf(entries));
    expect(files.map((_, i) => entries.filter(({ file }) => file === i))).toEqual(files);
  }));

test('a jump gives the same rows as reading from the start, in both directions, with numbers, origins and levels', () =>
  forRandomFiles(['merge', 'merge', 'joined'], [0, 4], async ({ random, open, lines, entryOf }) => {
    for (let jump = 0; jump < 3 && lines.length > 0; jump++) {
      const { text, log } = await open();
      const index = random.between(0, lines.length - 1);
      const offset = random.between(lines[index].start, lines[index].end - 1);
      expect(await text.lines.numberAt(offset)).toBe(index + 1);
      expect(await text.lines.lineCount()).toBe(lines.length);
      const { rows } = await readPage(new WovenEntryView(new TextView(text, 0, () => {}), log, {}), offset, 7, 9);
      const seen = rows.map(({ text, offset, end, line, origin, entry }) => [
        text,
        offset,
        end,
        line,
        origin.name,
        entry.start,
      ]);
      const startOf = (entry) => lines.find(({ text }) => text === entry.lines[0]).start;
      expect(seen).toEqual(
        lines.slice(Math.max(0, index - 7), index + 9).map(({ text, start, end, line }) => {
          return [text, start, end, line, `f${entryOf.get(text).file}.log`, startOf(entryOf.get(text))];
        }),
      );
    }
  }));

test('a folded entry is one row, and one that is unfolded by hand is its lines', () =>
  forRandomFiles(['merge', 'joined'], [0, 4], async ({ random, many: { text, log }, lines, entryOf }) => {
    const firsts = lines.filter((line) => entryOf.get(line.text).lines[0] === line.text);
    const open = firsts.filter(() => random() < 0.3);
    const folds = { all: true, except: open.map(({ start }) => start) };
    const { rows } = await readPage(new WovenEntryView(new TextView(text, 0, () => {}), log, { folds }), 0, 0, 1000);
    expect(textsOf(rows)).toEqual(
      firsts.flatMap((line) => (open.includes(line) ? entryOf.get(line.text).lines : line.text)),
    );
    expect(rows.map(({ offset }) => offset).concat(text.size)).toEqual([0, ...rows.map(({ end }) => end)]);
  }));

test('searches and filters select what the model does: counted, walked both ways, spread out and written', () =>
  forRandomFiles(['merge', 'merge', 'joined'], [0, 4], async ({ random, many, lines, entryOf }) => {
    const word = random.pick('apple', 'Müller', 'plum', 'e7 ');
    const has = (text) => text.includes(word);
    const [query, passes] = random.pick(
      [{ all: [literal(word)] }, has],
      [{ entry: { ...EVERY_ENTRY, all: [literal(word)] } }, (text) => entryOf.get(text).lines.some(has)],
      [{ entry: { ...EVERY_ENTRY, none: [literal(word)] } }, (text) => !entryOf.get(text).lines.some(has)],
    );
    const floor = random.pick(0, 0, random.between(0, many.text.size));
    const wanted = lines
      .filter(({ text, start }) => passes(text) && start >= floor)
      .map(({ start, end, line }) => ({ start, end, line }));
    const selector = await selectorOf(many.log, { ...EVERY_LINE, ...query, floor });
    expect(await selectedLines(many.text, selector)).toEqual(wanted);

    const search = many.search(selector);
    const from = random.between(0, many.text.size);
    await many.text.lines.lineCount();
    expect(await collect(search.lines(from, 1, { expected: 5 }))).toEqual(wanted.filter(({ start }) => start >= from));
    expect(await collect(search.lines(from, -1, {}))).toEqual(wanted.filter(({ start }) => start < from).reverse());
    await search.tally.complete();
    const view = new WovenEntryView(new FilteredView(many.text, search, { context: 0 }, () => {}), many.log, {});
    const { rows } = await readPage(view, 0, 0, 1000);
    expect(rows.map(({ offset, end, line, text, origin }) => [offset, end, line, text, origin?.name])).toEqual(
      wanted.map(({ start, end, line }) => [
        start,
        end,
        line,
        lines[line - 1].text,
        `f${entryOf.get(lines[line - 1].text).file}.log`,
      ]),
    );
    expect(search.status().count).toBe(wanted.length);
    expect(await search.ordinal(from)).toBe(wanted.filter(({ start }) => start <= from).length);
    const spread = await search.spread([0, from, many.text.size]);
    expect(spread[0] + spread[1]).toBe(wanted.length);
    const quantiles = await search.quantiles();
    expect(quantiles).toEqual([...quantiles].sort((a, b) => a - b));
    expect(quantiles.length > 0).toBe(wanted.length > 0);
  }));

test('entries are written as JSON in the order of the merge, and a time or a span is found by instant', () =>
  forRandomFiles(['merge'], [0], async ({ random, many, lines, entryOf, paths }) => {
    const firsts = lines.filter(({ text }) => entryOf.get(text).lines[0] === text);
    if (firsts.length === 0) return;
    const { time } = entryOf.get(random.pick(...firsts).text);
    const since = new Date(time).toISOString();
    const later = firsts.filter(({ text }) => entryOf.get(text).time >= time);
    expect(await locateLine(many.log, parsePosition(since))).toBe(later[0].start);

    const query = await selectorOf(many.log, { ...EVERY_LINE, entry: { ...EVERY_ENTRY, span: { since } } }, true);
    let json = '';
    for await (const { written } of writeEntries(many.text, {
      form: 'json',
      numbered: false,
      query,
      range: { start: 0, end: many.text.size },
    }))
      json += written.map(({ bytes }) => Buffer.from(bytes).toString()).join('');
    const objects = json
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
    expect(objects.map(({ file, line, offset, text }) => [file, line, offset, text])).toEqual(
      later.map(({ text, line, start }) => [
        paths[entryOf.get(text).file],
        line,
        start,
        entryOf.get(text).lines.join('\n'),
      ]),
    );
  }));

test('hiding a source or moving its clock keeps the place', () =>
  forRandomFiles(['merge'], [0, 4], async ({ random, files, many, lines, entryOf }) => {
    if (lines.length === 0) return;
    const { generation } = many;
    const here = random.pick(...lines);
    const source = random.between(0, files.length - 1);
    const edit = random.pick({ hidden: true }, { offsetMs: random.between(-9000, 9000) });
    await many.editSource(source, edit);
    await many.loaded();
    const now = await linesIn(many);
    const isShown = ({ text }) => !(edit.hidden && entryOf.get(text).file === source);
    expect(textsOf(now).sort()).toEqual(textsOf(lines.filter(isShown)).sort());
    const offset = await many.carry(generation, here.start);
    const next = lines.slice(here.line - 1).find(isShown);
    if (next) expect(now.find(({ start }) => start === offset).text).toBe(next.text);
  }));

test('a live merge only grows, and has each new line once and in its own order, also one that is late or comes in pieces', async () => {
  const random = seededRandom(7);
  const written = [0, 1, 2].map((file) => [STYLES.utc(START, 'INFO', `f${file} first`)]);
  const paths = written.map((lines, i) => scratch.file(`f${i}.log`, `${lines[0]}\n`));
  const many = await openMany(
    scratch,
    'merge',
    paths.map((path) => sourceAt(path)),
    { blockBytes: 256 },
  );
  many.watch();
  const pending = ['', '', ''];
  let before: string[] = [];
  for (let i = 0; i < 150; i++) {
    const file = random.between(0, 2);
    const line = STYLES.utc(START + i * 1000 - random.pick(0, 0, 60_000), 'INFO', `f${file} e${i}`);
    written[file].push(line, ...random.pick([], [], [`\tat f${file}.e${i}`]));
    const text = `${pending[file]}${written[file].slice(written[file].indexOf(line)).join('\n')}\n`;
    const length = random.pick(text.length, random.between(0, text.length));
    appendFileSync(paths[file], text.slice(0, length));
    pending[file] = text.slice(length);
    if (random() < 0.3) await many.look();
    const now = textsOf(await linesIn(many));
    expect(now.slice(0, before.length)).toEqual(before);
    before = now;
  }
  pending.forEach((rest, file) => appendFileSync(paths[file], rest));
  await expect.poll(async () => (await linesIn(many)).length).toBe(written.flat().length);
  const all = textsOf(await linesIn(many));
  expect([0, 1, 2].map((file) => all.filter((line) => new RegExp(` f${file}[ .]`).test(line)))).toEqual(written);
  expect([many.generation, await many.text.lines.lineCount()]).toEqual([0, all.length]);
  await many.close();
});

test('a half line is shown once its writer has gone quiet, and is whole again if it goes on after all', async () => {
  const line = (second, text) => STYLES.utc(START + second * 1000, 'INFO', text);
  const paths = ['a', 'b'].map((name, i) => scratch.file(`${name}.log`, `${line(i, name)}\n`));
  const many = await openMany(
    scratch,
    'merge',
    paths.map((path) => sourceAt(path)),
  );
  const shown = async () => textsOf(await linesIn(many)).map((text) => text.split('INFO ')[1]);
  many.watch();
  appendFileSync(paths[0], line(2, 'hal'));
  await many.look();
  expect(await shown()).toEqual(['a', 'b']);
  await expect.poll(shown, { timeout: 10_000 }).toEqual(['a', 'b', 'hal']);
  appendFileSync(paths[0], 'f\n');
  await expect.poll(shown, { timeout: 10_000 }).toEqual(['a', 'b', 'half']);
  await many.close();
});

test('a part that may not be read is named, and the rest is shown', async () => {
  const paths = ['app.log.2', 'app.log.1', 'app.log'].map((name) => scratch.file(name, `${name}\n`));
  const real = vi.mocked(open).getMockImplementation()!;
  vi.mocked(open).mockImplementation((path, ...rest) =>
    path === paths[1] ? Promise.reject(Object.assign(new Error('EACCES'), { code: 'EACCES' })) : real(path, ...rest),
  );
  onTestFinished(() => void vi.mocked(open).mockImplementation(real));
  const onNotice = vi.fn();
  const many = await openMany(scratch, 'set', [sourceAt(paths[2], { rotated: true })], {}, { onNotice });
  expect(textsOf(await linesIn(many))).toEqual(['app.log.2', 'app.log']);
  expect(onNotice.mock.calls).toEqual([[`Cannot open ${paths[1]}: permission denied.`]]);
  await many.close();
});

test('a search of a merge learns of new lines, however many searches its files have had since', async () => {
  const line = (second) => `${STYLES.utc(START + second * 1000, 'INFO', 'hit')}\n`;
  const paths = ['a', 'b'].map((name, i) => scratch.file(`${name}.log`, line(i)));
  const many = await openMany(
    scratch,
    'merge',
    paths.map((path) => sourceAt(path)),
  );
  const queryFor = (text) => ({ ...EVERY_LINE, all: [literal(text)] });
  const { tally } = many.search(await selectorOf(many.log, queryFor('hit')));
  await tally.complete();
  for (let i = 0; i < 20; i++) many.parts[0].file.search(queryFor(`other ${i}`));
  appendFileSync(paths[0], line(2));
  await many.look();
  await tally.complete();
  expect(tally.total).toBe(3);
  await many.close();
});
