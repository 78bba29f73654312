import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LEVELS } from '#shared/log/level';
import { textOfValue } from '#shared/log/row-entry';
import { literal } from '#shared/search/pattern';
import { EVERY_ENTRY, EVERY_LINE } from '#shared/api/query';
import { Excerpts } from '#engine/export/excerpts';
import { writeEntries } from '#engine/export/write-entries';
import { Log } from '#engine/log/log';
import { EntryView } from '#engine/rows/entry-view';
import { FilteredView } from '#engine/rows/filtered-view';
import { TextView } from '#engine/rows/text-view';
import { readPage } from '#engine/rows/view';
import { entrySelectorOf, selectorOf } from '#engine/search/selector';
import { encode } from '../../support/model';
import { selectedLines, openBytes } from '../../support/memory';
import { cases } from '../../support/seed';

// The naive model: the generator says which lines start entries, and what each entry holds.

const WORDS = { debug: 'DEBUG', info: 'INFO', warning: 'WARN', error: 'FATAL' };
const PINO = { debug: 20, info: 30, warning: 40, error: 60 };
const stamp = (minute) => `2024-05-01T10:${String(minute).padStart(2, '0')}:00Z`;
const plain = ({ minute, level, user, word, trace }) => [
  `${stamp(minute)} ${WORDS[level]} ${word} user=${user}`,
  ...trace.map((frame) => `  at ${frame}`),
];

const KINDS = {
  text: plain,
  docker: (entry) =>
    plain(entry).map((line) => JSON.stringify({ log: `${line}\n`, stream: 'stdout', time: stamp(entry.minute) })),
  json: ({ minute, level, user, word, trace }) => [
    JSON.stringify({ level: PINO[level], msg: word, user, time: stamp(minute) }),
    ...trace.map((frame) => `at ${frame}`),
  ],
  csv: ({ minute, level, user, word, trace }) =>
    `${stamp(minute)},${level},${user},"${[word, ...trace.map((frame) => `${frame},""x"",y,z`)].join('\n')}"`.split(
      '\n',
    ),
};

const word = fc.constantFrom('apple', 'pear', 'pé', 'ERROR', 'plum'.repeat(20));
const entry = fc.record({
  minute: fc.nat(5),
  level: fc.constantFrom(...LEVELS),
  user: fc.constantFrom('bob', 'bobby', 'eve'),
  word,
  trace: fc.oneof(fc.constant([]), fc.array(word, { maxLength: 6 })),
});

const anyLog = fc
  .record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    entries: fc.array(entry, { minLength: 3, maxLength: 12 }),
    encoding: fc.constantFrom('utf-8', 'utf-8', 'utf-16le', 'windows-1252'),
    ending: fc.constantFrom('\n', '\r\n'),
    ended: fc.boolean(),
    blockBytes: fc.constantFrom(1, 2, 3, 7, 16, 64, 1000),
    entryBytes: fc.constantFrom(60, 200, 4000),
  })
  .map((log) => {
    const { kind, encoding, ending, ended } = log;
    // A record that is cut at the limit leaves its quote open, and then nobody can tell where the next one starts.
    const entryBytes = kind === 'csv' ? 4000 : log.entryBytes;
    const groups = log.entries.map((one) => ({ ...one, texts: KINDS[kind](one) }));
    const all = kind === 'csv' ? [{ texts: ['time,level,user,message'] }, ...groups] : groups;
    let [offset, number] = [0, 0];
    const entries = all.flatMap(({ texts, ...facts }) => {
      const start = offset;
      const lines = texts.map((text) => ({
        text,
        line: ++number,
        start: offset,
        end: (offset += encode(text + ending, encoding).length),
      }));
      const within = lines.filter((line) => line.start - start < entryBytes);
      return [
        { ...facts, lines: within },
        ...lines.slice(within.length).map((line) => ({ lines: [line], orphan: true })),
      ];
    });
    const content = entries.flatMap(({ lines }) => lines.map(({ text }) => text)).join(ending) + (ended ? ending : '');
    const bytes = encode(content, encoding);
    entries.at(-1)!.lines.at(-1)!.end = bytes.length;
    return {
      kind,
      entries,
      bytes,
      choice: { encoding },
      geometry: { blockBytes: log.blockBytes, entryBytes, regexLineBytes: 4000 },
    };
  });

const few = (arbitrary) => fc.oneof(fc.constant([]), fc.constant([]), fc.array(arbitrary, { maxLength: 2 }));
const pattern = fc.constantFrom('apple', 'pear', 'pé', 'at ').map(literal);
const term = fc.oneof(
  pattern,
  fc.record({ field: fc.constant('user'), operator: fc.constant('='), value: fc.constantFrom('bob', 'eve') }),
);
const anyQuery = fc.record({
  all: few(pattern),
  none: few(pattern),
  entry: fc.record({
    all: few(term),
    any: few(term),
    none: few(term),
    level: fc.constantFrom(undefined, undefined, ...LEVELS),
    firstLine: fc.boolean(),
  }),
});

function expectedLines({ entries }, query) {
  const { all, any, none, level, firstLine } = query.entry;
  return entries.flatMap((one) => {
    const has = (test) =>
      test.field ? one.user === test.value : one.lines.some(({ text }) => text.includes(test.text));
    const severe = !level || LEVELS.indexOf(one.level) >= LEVELS.indexOf(level);
    if (!severe || !all.every(has) || none.some(has) || (any.length > 0 && !any.some(has))) return [];
    const passes = ({ text }) =>
      query.all.every((test) => text.includes(test.text)) && !query.none.some((test) => text.includes(test.text));
    return one.lines.slice(0, firstLine ? 1 : undefined).filter(passes);
  });
}

async function open({ bytes, choice, geometry, kind }) {
  const text = await openBytes(bytes, choice, geometry);
  text.log = new Log(text, { name: 'log', choice: { name: kind } });
  return text;
}

const places = (lines) => lines.map(({ start, end, line }) => [start, end, line]);

describe('entries agree with the model', () => {
  test('when they are filtered', () =>
    fc.assert(
      fc.asyncProperty(anyLog, anyQuery, async (log, query) => {
        const text = await open(log);
        const selector = await selectorOf(text.log, { ...EVERY_LINE, ...query });
        const expected = expectedLines(log, query);
        expect(places(await selectedLines(text, selector))).toEqual(places(expected));
        const { scan } = text.search(selector);
        await scan.completeBefore(scan.counts.length);
        expect(scan.counts.total).toBe(expected.length);
      }),
      cases(300),
    ));

  test('when the file grows under a count, from any byte', () =>
    fc.assert(
      fc.asyncProperty(anyLog, anyQuery, fc.array(fc.nat(1000), { maxLength: 4 }), async (log, query, shares) => {
        const text = await open(log);
        const selector = await selectorOf(text.log, { ...EVERY_LINE, ...query });
        const sizes = shares.map((share) => 2 * Math.floor((log.bytes.length * share) / 2000)).sort((a, b) => a - b);
        text.source.bytes = log.bytes.subarray(0, sizes[0]);
        const { scan } = text.search(selector);
        for (const size of [...sizes, log.bytes.length]) {
          const start = text.size;
          text.source.bytes = log.bytes.subarray(0, size);
          text.invalidate({ start, end: size });
          await scan.completeBefore(scan.counts.length);
        }
        expect(scan.counts.total).toBe(expectedLines(log, query).length);
      }),
      cases(150),
    ));

  test('when they are written as JSON, within a span of time', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.nat(5), fc.nat(5), async (log, since, until) => {
        const text = await open(log);
        const span = { since: stamp(since), until: `10:0${until}` };
        const query = { ...EVERY_LINE, entry: await entrySelectorOf(text.log, { ...EVERY_ENTRY, span }) };
        let output = '';
        for await (const { written } of writeEntries(text, {
          form: 'json',
          numbered: false,
          query,
          range: { start: 0, end: text.size },
        })) {
          output += Buffer.concat(written.map(({ bytes }) => bytes)).toString();
        }
        const found = output
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line));
        // Docker stamps each line, so there one that has lost its entry has a time all the same.
        expect(found.filter(({ level }) => level || log.kind !== 'docker')).toMatchObject(
          log.entries
            .filter(({ minute }) => minute >= since && minute <= until)
            .map(({ lines, minute, level, user }) => ({
              ...{ line: lines[0].line, offset: lines[0].start, time: stamp(minute), level, fields: { user } },
              text: lines.map((line) => line.text).join('\n'),
            })),
        );
      }),
      cases(150),
    ));

  test('when they are written as they are', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.constantFrom(...LEVELS), async (log, level) => {
        const text = await open(log);
        const entry = { ...EVERY_ENTRY, level };
        const query = { ...EVERY_LINE, entry: await entrySelectorOf(text.log, entry) };
        const range = { start: 0, end: text.size };
        let output = '';
        for await (const excerpt of new Excerpts({ style: { form: 'lines' } }).of(text, query, range))
          output += excerpt.made.text.toString();
        expect(output).toBe(
          expectedLines(log, { ...EVERY_LINE, entry })
            .map((line) => `${line.text}\n`)
            .join(''),
        );
      }),
      cases(200),
    ));

  test('when their rows are read from any offset, folded or joined', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.nat(1000), fc.boolean(), fc.boolean(), async (log, share, all, filtered) => {
        const text = await open(log);
        await text.lines.lineCount();
        const search = text.search(
          await selectorOf(text.log, { ...EVERY_LINE, entry: { ...EVERY_ENTRY, level: 'info' } }),
        );
        await search.scan.completeBefore(search.scan.counts.length);
        const rows = filtered
          ? new FilteredView(text, search, { context: 0 }, () => undefined)
          : new TextView(text, 0, () => undefined);
        const view = new EntryView(rows, text.log, { joined: true, folds: { all, except: [] } });
        const page = await readPage(view, Math.floor((text.size * share) / 1000), 200, 200);
        const shown = log.entries.filter(({ level }) => !filtered || LEVELS.indexOf(level) > 0);
        expect(page.rows.map((row) => [row.offset, row.end, row.line, row.entry!.level])).toEqual(
          shown.flatMap(({ lines, level }) => {
            const one = all || log.kind === 'csv' ? [{ ...lines[0], end: lines.at(-1).end }] : lines;
            return one.map(({ start, end, line }) => [start, end, line, level]);
          }),
        );
        const users = page.rows.flatMap((row) =>
          row.entry!.values.filter(({ name }) => name === 'user').map((value) => textOfValue(row.text, value)),
        );
        expect(users).toEqual(shown.flatMap(({ user }) => user ?? []));
      }),
      cases(200),
    ));
});

describe.each([1, 7, 1000])('with blocks of %i bytes', (blockBytes) => {
  const geometry = { blockBytes, entryBytes: 100, regexLineBytes: 100, regexMatchBytes: 16 };
  const numbers = async (content, entry, choice = {}) => {
    const text = await openBytes(content, choice, geometry);
    return (
      await selectedLines(text, await selectorOf(text.log, { ...EVERY_LINE, entry: { ...EVERY_ENTRY, ...entry } }))
    ).map(({ line }) => line);
  };

  test('a word at the far end of a long line selects its entry', async () => {
    const content = `${stamp(1)} INFO a\n  ${'x'.repeat(900)} needle\n${stamp(2)} ERROR ${'y'.repeat(900)}\n${stamp(3)} INFO c\n`;
    expect(await numbers(content, { all: [literal('needle')] })).toEqual([1, 2]);
    expect(await numbers(content, { none: [literal('needle')] })).toEqual([3, 4]);
    expect(await numbers(content, { level: 'error' })).toEqual([3]);
  });

  test('a bare level among stamped lines is an entry, at the time of the one above', async () => {
    const content = `${stamp(1)} INFO a\nERROR: worker crashed\n  at b\n${stamp(2)} INFO c\nError: of c\n${stamp(3)} INFO d\n`;
    expect(await numbers(content, { level: 'warning' })).toEqual([2, 3]);
    expect(await numbers(content, { span: { until: '10:01' } })).toEqual([1, 2, 3]);
    expect(await numbers(content, { span: { since: '10:02' } })).toEqual([4, 5, 6]);
  });

  test('the entry after a run of NULs is read', async () => {
    const content = `${'\0'.repeat(1000)}${stamp(1)} ERROR a\n${stamp(2)} INFO b\n${stamp(3)} INFO c\n`;
    expect(await numbers(content, { level: 'error' }, { encoding: 'utf-8' })).toEqual([1]);
  });
});
