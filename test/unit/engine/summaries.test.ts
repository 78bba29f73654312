import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { EVERY_ENTRY, EVERY_LINE } from '#shared/api/query';
import { limits } from '#shared/limits';
import { parseFieldTest, writeFieldTest } from '#shared/log/field-test';
import { shownPattern, testOfPattern } from '#shared/log/patterns';
import { literal } from '#shared/search/pattern';
import { stripEscapes } from '#shared/text/escapes';
import { valueIn } from '#engine/formats/column';
import { Entry } from '#engine/formats/entry';
import { shapeOf, shapesLike } from '#engine/formats/shape';
import { kernel, registers, textMemory } from '#engine/kernel/kernel';
import { selectorOf } from '#engine/search/selector';
import { groupShapes } from '#engine/summary/group-shapes';
import { Kinds } from '#engine/summary/kinds';
import { findNew, findPatterns, patternAt } from '#engine/summary/patterns';
import { countPieces } from '#engine/log/skeletons';
import { findTopValues } from '#engine/summary/top-values';
import { Scratch, numbered } from '../../support/files';
import { START, STYLES, openMany, sourceAt } from '../../support/many';
import { openBytes, selectedLines } from '../../support/memory';
import { seededRandom } from '../../support/random';
import { cases } from '../../support/seed';

let scratch: Scratch;
beforeEach(() => void (scratch = new Scratch()));
afterEach(() => scratch.remove());

const where = (...all) => ({ ...EVERY_LINE, entry: { ...EVERY_ENTRY, all } });
const patternsOf = (messages: string[]) =>
  groupShapes([...new Set(messages.map(shapeOf))])
    .map(({ pattern }) => shownPattern(pattern))
    .sort();

test.each([
  ['Connection from 10.0.0.7:5123 closed', 'Connection from <#> closed'],
  ['read /var/log/app and https://example.org/a?b=c from db.example.com', 'read <#> and <#> from <#>'],
  ['login user=bob shell="/bin/a b" group= ok', 'login user=<#> shell=<#> group=<#> ok'],
  ['sent 1190 bytes (1.16 KB) in <1 sec', 'sent <#> bytes in <#>'],
  ['delete blk_1 blk_-2 blk_3', 'delete <#>'],
  ['seen at Fri Jun 17 07:07:00 2005 on 00:1a:ff:3b:aa:bc', 'seen at <#> on <#>'],
  ['{"path":"a \\"b\\"","ok":true,"n":3}', '{"path":<#>,"ok":<#>,"n":<#>}'],
  ['连接123失败 für Müller7', '连接<#>失败 für <#>'],
  ['a literal <*>\nand a second line', 'a literal <#>'],
])('the shape of %j', (message, shape) => expect(shapeOf(message)).toBe(shape));

test('names are taken for values, and words that say what happened are not', () => {
  expect(patternsOf(['Invalid user bob from 1.2.3.4', 'Invalid user eve from 1.2.3.5'])).toEqual([
    'Invalid user <*> from <*>',
  ]);
  expect(patternsOf(['ann', 'bo', 'cy', 'di'].map((name) => `Sent mail to ${name} today`))).toEqual([
    'Sent mail to <*> today',
  ]);
  expect(patternsOf(['opened', 'closed', 'paused', 'resumed'].map((verb) => `The session ${verb}`))).toHaveLength(4);
  expect(patternsOf(['cache hit for 1', 'cache miss for 2'])).toHaveLength(2);
  expect(patternsOf(['failed with java.io.IOException', 'failed with java.lang.StackOverflowError'])).toHaveLength(2);
});

const word = fc.constantFrom('user', 'ann', 'bo', 'cy', 'di', 'from', '7', 'a.b_c', 'closed', 'x:');
const messages = fc.array(
  fc.array(word, { minLength: 3, maxLength: 5 }).map((words) => words.join(' ')),
  { maxLength: 150, size: 'max' },
);

test('each shape is like its own pattern and no other, also when there is no room for all', () =>
  fc.assert(
    fc.property(messages, fc.constantFrom(4, 20, 1000), (texts, most) => {
      const kinds = new Kinds(false, most);
      const shapes = texts.map(shapeOf);
      shapes.forEach((shape, offset) =>
        kinds.add(shape, { count: 1, rank: -1, first: { part: 0, offset }, last: { part: 0, offset }, bars: [] }),
      );
      const { patterns, others } = kinds.summary(1);
      expect(patterns.length).toBeLessThanOrEqual(most);
      expect(patterns.reduce((sum, { count }) => sum + count, others)).toBe(shapes.length);
      for (const { pattern, count, first, last } of patterns) {
        const like = shapesLike(pattern);
        const own = shapes.flatMap((shape, i) => (like.test(shape) ? i : []));
        expect([count, first.offset, last.offset]).toEqual([own.length, own[0], own.at(-1)]);
        expect(parseFieldTest(writeFieldTest(testOfPattern(pattern)))).toEqual(testOfPattern(pattern));
      }
    }),
  ));

test('the kernel’s skeletons and pieces are those of a regex', () => {
  const piece = fc.constantFrom(' ', '=', 'é', 'ab', 'Z_', '.', '-', '7', '09', '/', '@', '[', '`', ' '.repeat(40));
  const line = fc.array(piece, { maxLength: 90, size: 'max' }).map((pieces) => pieces.join(''));
  const put = (text) =>
    [textMemory.byteOffset, textMemory.byteOffset + textMemory.fill('a1', 0, 4096).write(text, 'latin1')] as const;
  const hashOf = (text) => [kernel.hashSkeleton(...put(text)), registers[0]].join();
  const skeletonOf = (text) => text.replace(/[\w.-]*\d[\w.-]*/g, '0');
  fc.assert(
    fc.property(line, line, fc.nat(), (text, other, at) => {
      if (!/[\w.-]{16}/.test(text)) expect(hashOf(text)).toBe(hashOf(skeletonOf(text)));
      if (skeletonOf(text) !== skeletonOf(other)) expect(hashOf(text)).not.toBe(hashOf(other));
      const count = at % (countPieces(text) + 2);
      const length = (text.match(/[\w.-]+|./g) ?? []).slice(0, count).join('').length;
      expect(kernel.passPieces(...put(text), count)).toBe(textMemory.byteOffset + length);
    }),
    cases(500),
  );
});

const FORMS = {
  ...STYLES,
  coloured: (time, level, text) => STYLES.utc(time, `\x1b[31m${level}\x1b[0m`, text),
  pino: (time, level, msg) => JSON.stringify({ level: { INFO: 30, WARN: 40, ERROR: 50 }[level], time, msg }),
  glog: (time, level, text) =>
    `${level[0]}0514 ${new Date(time).toISOString().slice(11, 23)}000    7 main.go:9] ${text}`,
};

async function randomLog(seed) {
  const random = seededRandom(seed);
  const form = random.pick(...Object.keys(FORMS));
  const name = () => random.pick('ann', 'bo', 'cy', 'di', 'u7', 'Müller', `${random.between(0, 99)}`);
  const entries = Array.from({ length: random.between(20, 200) }, (_, i) => {
    const message = random.pick(
      `login of ${name()} failed user=${name()} took=${random.between(1, 30)}ms`,
      `sent ${random.between(1, 9999)} bytes k1=${name()} k2=${name()}`,
      `tick took=${random.pick('2s', '3ms', '"4 ms"')}`,
      'all is well',
    );
    const level = random.pick('INFO', 'INFO', 'WARN', 'ERROR');
    const trace = /json|pino/.test(form) ? '' : random.pick('', '', '', '\n\tat one.two(3)\n\tat apple');
    return { level, message, text: FORMS[form](START + i * 1000, level, message) + trace };
  });
  const content = entries.map(({ text }) => text).join(random.pick('\n', '\r\n')) + random.pick('', '\n');
  const bytes = random() < 0.2 ? Buffer.from(`\ufeff${content}`, 'utf16le') : content;
  return {
    random,
    entries,
    text: await openBytes(bytes, {}, { blockBytes: random.pick(7, 64, 1000), entryBytes: 2048 }),
  };
}

const forRandomLogs = (check: (log: Awaited<ReturnType<typeof randomLog>>) => Promise<void>) =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => check(await randomLog(seed))),
    cases(38),
  );

test('patterns count what their filters select, with the highest level and the first and last entry', () =>
  forRandomLogs(async ({ random, entries, text }) => {
    const term = random.pick('', 'apple', 'ann');
    const { patterns, isEstimate } = await findPatterns(text.log, where(literal(term)));
    const wanted = entries.filter((entry) => entry.text.includes(term));
    expect([isEstimate, patterns.reduce((sum, { count }) => sum + count, 0)]).toEqual([false, wanted.length]);
    for (const { pattern, count, level, first, last, bars } of patterns) {
      const own = wanted.filter(({ message }) => shapesLike(pattern).test(shapeOf(message)));
      const highest = ['ERROR', 'WARN', 'INFO'].find((name) => own.some((entry) => entry.level === name))!;
      expect([count, level, bars.reduce((a, b) => a + b)]).toEqual([
        own.length,
        highest.toLowerCase().replace('warn', 'warning'),
        count,
      ]);
      const query = where(literal(term), testOfPattern(pattern));
      const lines = await selectedLines(
        text,
        await selectorOf(text.log, { ...query, entry: { ...query.entry, firstLine: true } }),
      );
      expect([lines.length, lines[0].start, lines.at(-1)!.start]).toEqual([count, first.offset, last.offset]);
    }
  }));

test('top values are those of each entry read by itself', () =>
  forRandomLogs(async ({ entries, text }) => {
    const { reader } = await text.log.reading();
    for (const name of ['user', 'took', 'k1', 'level', 'message']) {
      const counts = new Map<string, number>();
      for (const entry of entries) {
        const value = valueIn(new Entry(reader, stripEscapes(entry.text)), { name });
        if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
      }
      if (counts.size === 0) continue;
      const { values, distinct } = await findTopValues(text.log, EVERY_LINE, { name }, { limit: 1000, name: 'log' });
      expect([new Map(values.map(({ value, count }) => [value, count])), distinct]).toEqual([counts, counts.size]);
      expect(values.map(({ count }) => count)).toEqual([...counts.values()].sort((a, b) => b - a));
    }
  }));

test('levels that differ only in a digit are counted apart', async () => {
  const levelOf = (n) => ['INFO', 'DEBUG1', 'DEBUG2', 'DEBUG2'][n % 4];
  const text = await openBytes(numbered(400, (n) => STYLES.utc(START + n * 1000, levelOf(n), 'tick')));
  const { values } = await findTopValues(text.log, EVERY_LINE, { name: 'level' }, { limit: 9, name: 'log' });
  expect(Object.fromEntries(values.map(({ value, count }) => [value, count]))).toEqual({
    DEBUG2: 200,
    DEBUG1: 100,
    INFO: 100,
  });
});

test('with too many values the common ones are still found, within the stated bound, and the numbers nearly', async () => {
  const took = (n) => (n % 4 === 0 ? 7 : n);
  const text = await openBytes(
    numbered(20_000, (n) => `took=${took(n)}ms ok=yes`),
    {},
    { blockBytes: 512 },
  );
  const find = (mostDistinct) =>
    findTopValues(text.log, EVERY_LINE, { name: 'took' }, { limit: 1, name: 'log', mostDistinct });
  const [exact, rough] = [await find(20_000), await find(500)];
  const rising = Array.from({ length: 20_000 }, (_, i) => took(i + 1)).sort((a, b) => a - b);
  const numbers = { min: 1, median: rising[9999], p95: rising[18_999], max: 19_999, unit: 'ms' };
  expect(exact).toMatchObject({ values: [{ value: '7ms', count: 5001 }], distinct: 15_000, slack: 0, numbers });
  expect(rough).toMatchObject({ values: [{ value: '7ms' }], distinct: undefined, entries: 20_000 });
  expect(5001 - rough.values[0].count).toBeLessThanOrEqual(rough.slack);
  expect(rough.numbers).toEqual({
    ...numbers,
    median: Number(numbers.median.toPrecision(3)),
    p95: Number(numbers.p95.toPrecision(3)),
  });
});

test('a log with more shapes than are kept still has exact counts for the patterns that it lists', async () => {
  const random = seededRandom(3);
  const word = () => Array.from({ length: 6 }, () => random.pick(...'ghjklmpqrtvwxz')).join('');
  const message = (n) => (n % 3 ? Array.from({ length: 4 }, word).join(' ') : `user ${word()} left`);
  const text = await openBytes(
    numbered(36_000, (n) => STYLES.utc(START + n, 'INFO', message(n))),
    {},
    { blockBytes: 8192 },
  );
  const { patterns, others } = await findPatterns(text.log, EVERY_LINE);
  expect(patterns.filter(({ count }) => count > 1)).toMatchObject([{ pattern: 'user <*> left', count: 12_000 }]);
  expect([patterns.length <= limits.patterns, patterns.length - 1 + others]).toEqual([true, 24_000]);
});

test('an estimate comes first, from a small share of the text, and a cancel ends the scan', async () => {
  const text = await openBytes(numbered(100_000, (n) => STYLES.utc(START + n, 'INFO', n % 4 ? `got ${n}` : 'idle')));
  const [controller, run] = [new AbortController(), vi.spyOn(text.runner, 'run')];
  let estimate;
  const onEstimate = (found) => ((estimate = found), controller.abort());
  await expect(findPatterns(text.log, EVERY_LINE, { signal: controller.signal, onEstimate })).rejects.toThrow(
    'Cancelled',
  );
  expect([estimate.isEstimate, estimate.patterns.map(({ count }) => Math.round(count / 25_000))]).toEqual([
    true,
    [3, 1],
  ]);
  const ranges = run.mock.calls.flatMap(([task]) => task['ranges']);
  expect(ranges.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThan(text.size / 4);
});

test('in a merge, times are those of its clock, and what is new in a span was in no file before it', async () => {
  const log = (style, ...lines) =>
    lines.map(([second, text]) => `${style(START + second * 1000, 'INFO', text)}\n`).join('');
  const a = scratch.file('a.log', log(STYLES.utc, [0, 'up 1'], [50, 'disk full'], [60, 'retry 1']));
  const b = scratch.file('b.log', log(STYLES.json, [0, 'retry 2'], [30, 'up 3'], [31, 'disk full']));
  const many = await openMany(scratch, 'merge', [sourceAt(a), sourceAt(b, { offsetMs: 10_000 })]);
  const query = { ...EVERY_LINE, entry: { ...EVERY_ENTRY, span: { since: new Date(START + 40_000).toISOString() } } };
  const { patterns } = await findPatterns(many.log, query);
  expect(
    patterns.map(({ pattern, count, first, last }) => [
      pattern,
      count,
      first.time!.wall - START,
      last.time!.wall - START,
    ]),
  ).toEqual([
    ['up <#>', 1, 40_000, 40_000],
    ['disk full', 2, 41_000, 50_000],
    ['retry <#>', 1, 60_000, 60_000],
  ]);
  expect(
    await findNew(
      many.log,
      query,
      patterns.map(({ pattern }) => pattern),
      {},
    ),
  ).toEqual(['disk full']);
  expect(await patternAt(many.log, many.text.size - 3)).toBe('retry <#>');
  await many.close();
});
