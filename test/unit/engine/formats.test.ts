import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseFieldTest, readFieldTest, writeFieldTest } from '#shared/log/field-test';
import { guessesOf, levelEvidence } from '#shared/log/format';
import { LEVELS, isAtLeast } from '#shared/log/level';
import { isoTime } from '#shared/log/timestamp';
import { EVERY_ENTRY, EVERY_LINE } from '#shared/api/query';
import { chooseFormat, lookOf } from '#engine/formats/choose-format';
import { levelClues } from '#engine/formats/clues';
import { detectLog } from '#engine/formats/detect-log';
import { entriesIn } from '#engine/formats/entry';
import { FAMILIES } from '#engine/formats/families';
import { readJson } from '#engine/formats/json-fields';
import { LogReader } from '#engine/formats/reader';
import { textMemory } from '#engine/kernel/kernel';
import { compileFieldTest } from '#engine/search/field-match';
import { Prefilter } from '#engine/search/prefilter';
import { selectorOf } from '#engine/search/selector';
import { ByteWindow } from '#engine/source/byte-window';
import { check, madeOf } from '../../support/fuzz';
import { selectedLines, openBytes } from '../../support/memory';

const FILE = { name: 'app.log', modifiedAt: Date.UTC(2024, 11, 1) };
const linesOf = (text: string) => text.split('\n').map((line, offset) => ({ offset, text: line }));

function read(text: string, choice = {}, file = FILE) {
  const format = detectLog(linesOf(text), file, choice);
  return { format, entries: entriesIn(new LogReader(format, true), linesOf(text)) };
}

/** The first lines of the entries that a scan selects, which looks only where a level's clues are. */
async function selected(content: string, level) {
  const text = await openBytes(`${content}\n`);
  const selector = await selectorOf(text.log, { ...EVERY_LINE, entry: { ...EVERY_ENTRY, level, firstLine: true } });
  return (await selectedLines(text, selector)).map(({ line }) => line! - 1);
}

/** The indexes of the lines in which the kernel finds one of the clues. */
async function placesOf(clues, content: string) {
  const { codec } = await openBytes(content, { encoding: 'utf-8' });
  const window = new ByteWindow(textMemory.subarray(0, textMemory.write(content)), 0);
  const prefilter = Prefilter.forAny(clues, codec)!;
  prefilter.begin(window);
  const found = [];
  for (let at = 0; (at = prefilter.next(window, at, content.length)) >= 0;) {
    found.push(content.slice(0, at).split('\n').length - 1);
    at = `${content}\n`.indexOf('\n', at) + 1;
  }
  return found;
}

test('the kernel finds any of many texts where a plain search does', () => {
  const clue = fc.record({
    text: fc.stringMatching(/^[abqAQ1" ]{2,7}$/),
    anyCase: fc.boolean(),
    startsWord: fc.boolean(),
  });
  const lines = fc.array(fc.stringMatching(/^[abqAQ1" ]{0,70}$/), { minLength: 1 });
  return fc.assert(
    fc.asyncProperty(fc.array(clue, { minLength: 1, maxLength: 64, size: 'max' }), lines, async (clues, lines) => {
      const holds = (line) =>
        clues.some(({ text, anyCase, startsWord }) =>
          new RegExp(
            (startsWord ? '(?<![a-z]{2})' : '') +
              text.replace(/[a-z]/gi, (c) => (anyCase ? `[${c.toLowerCase()}${c.toUpperCase()}]` : c)),
          ).test(line),
        );
      expect(await placesOf(clues, lines.join('\n'))).toEqual([...lines.keys()].filter((i) => holds(lines[i])));
    }),
  );
});

test.each(FAMILIES)('the samples of $name are detected as that', async ({ name, samples }) => {
  const { format, entries } = read(samples.join('\n'));
  expect([format.name, entries.length]).toEqual([name, samples.length]);
  expect(entries[0].mark?.level).toBe(name === 'strace' ? undefined : 'warning');
  expect(await selected(samples.join('\n'), 'warning')).toEqual(name === 'strace' ? [] : [0]);
});

const ISO = '2024-05-14T09:00:00';
const json = (fields) => (level) => JSON.stringify(fields(level));

// How a logger writes an entry, what it calls info, warning and error, and the time that it should be read as.
describe.each([
  ['logback', (level) => `09:00:00.123 [pool 1] ${level.padEnd(5)} c.e.App - done`, 'INFO WARN ERROR', '09:00:00.123'],
  [
    'Spring',
    (level) => `${ISO}.123+02:00 ${level.padStart(5)} 7 --- [main] c.e.App : done`,
    'INFO WARN ERROR',
    `${ISO}.123+02:00`,
  ],
  [
    'a thread named like a level',
    (level) => `${ISO} [${level === 'WARN' ? 'ERROR' : 'main'}] ${level} done`,
    'INFO WARN ERROR',
    ISO,
  ],
  ['Python', (level) => `${level}:root:done`, 'INFO WARNING CRITICAL', undefined],
  ['Celery', (level) => `[2024-05-14 09:00:00,123: ${level}/MainProcess] done`, 'INFO WARNING ERROR', `${ISO}.123`],
  ['Serilog', (level) => `[09:00:00 ${level}] done`, 'INF WRN FTL', '09:00:00'],
  ['.NET', (level) => `${level}: App.Worker[0]\n      done`, 'info warn fail', undefined],
  ['CBS', (level) => `2024-05-14 09:00:00, ${level.padEnd(22)}CBS    done`, 'Info Warning Error', ISO],
  ['zap', (level) => `${ISO}.000Z\t${level}\tapp/main.go:9\tdone`, 'info warn dpanic', `${ISO}.000Z`],
  ['Laravel', (level) => `[2024-05-14 09:00:00] production.${level}: done`, 'INFO WARNING ERROR', ISO],
  [
    'Ruby',
    (level) => `${level[0]}, [${ISO}.123456 #7] ${level.padStart(5)} -- : done`,
    'INFO WARN FATAL',
    `${ISO}.123456`,
  ],
  [
    'Apache',
    (level) => `[Tue May 14 09:00:00.123 2024] [core:${level}] [pid 7] done`,
    'notice warn crit',
    `${ISO}.123`,
  ],
  ['MySQL', (level) => `${ISO}.1Z 0 [${level}] [MY-1] [Server] done`, 'System Warning ERROR', `${ISO}.1Z`],
  ['Jupyter', (level) => `[${level} 2024-05-14 09:00:00.123 ServerApp] done`, 'I W E', `${ISO}.123`],
  [
    'an access log',
    (status) => `1.2.3.4 - - [14/May/2024:09:00:00 +0000] "GET /ERROR HTTP/1.1" ${status} 5 "-" "a; b"`,
    '200 404 503',
    `${ISO}Z`,
  ],
  ['logfmt', (level) => `ts=${ISO}Z level=${level} msg="done" err=none`, 'info warn error', `${ISO}Z`],
  ['pino', json((level) => ({ level: +level, time: 1715677200123, msg: 'done' })), '30 40 60', `${ISO}.123Z`],
  ['Monolog', json((level) => ({ message: 'done', level: +level, datetime: ISO })), '200 300 550', ISO],
  ['GELF', (level) => `{"short_message": "done", "timestamp": 1715677200.5, "level": ${level}}`, '6 4 2', `${ISO}.5Z`],
  ['MongoDB', json((s) => ({ t: { $date: `${ISO}.000+00:00` }, s, c: 'NET', msg: 'done' })), 'I W F', `${ISO}.000Z`],
  [
    '.NET as JSON',
    json((LogLevel) => ({ Timestamp: ISO, LogLevel, Message: 'done' })),
    'Information Warning Critical',
    ISO,
  ],
  [
    'Serilog as JSON',
    json((level) => ({ '@t': ISO, '@m': 'done', '@l': level === '-' ? undefined : level })),
    '- Warning Fatal',
    ISO,
  ],
  [
    'Docker',
    json((level) => ({ log: `{"level":"${level}","msg":"done"}\n`, stream: 'stderr', time: `${ISO}Z` })),
    'info warn error',
    `${ISO}Z`,
  ],
  [
    'journald',
    json((PRIORITY) => ({ __REALTIME_TIMESTAMP: '1715677200000001', PRIORITY, MESSAGE: 'done' })),
    '6 4 3',
    `${ISO}.000001Z`,
  ],
  [
    'JSON in CRI',
    (level) => `${ISO}.1Z stdout F {"severity":"${level}","message":"done"}`,
    'INFO WARNING ALERT',
    `${ISO}.1Z`,
  ],
  [
    'JSON in syslog',
    (level) => `May 14 09:00:00 box app[7]: {"level":"${level}","msg":"done"}`,
    'info warn error',
    ISO,
  ],
])('%s', (_, write, words, time) => {
  const [info, warning, error] = words.split(' ');
  const log = [info, info, warning, info, error, info].map(write).join('\n');

  test('has its times, levels and messages', () => {
    const { entries } = read(log);
    expect(entries.map(({ mark }) => mark?.level)).toEqual(['info', 'info', 'warning', 'info', 'error', 'info']);
    expect(entries[0].stamp && isoTime(entries[0].stamp)).toBe(time);
    expect(entries[4].message?.value ?? entries[4].field('path')).toMatch(/done$|^\/ERROR$/);
  });

  test('has clues to its warnings that an ordinary entry lacks, so that a scan need not read those', async () => {
    const clues = levelClues(read(log).format, 'warning');
    const found = clues && (await placesOf(clues, `${write(info).replace('\n', '')}\n${write(warning)}`));
    // A lone letter in a column has none, and some of these logs have a level's word in each line.
    expect(found).toEqual(
      warning === 'W' && !log.startsWith('{') ? undefined : /ERROR|err=/.test(write(info)) ? [0, 1] : [1],
    );
  });

  test('gives a scan the same levels, also those that no sample had', async () => {
    const rare = [...Array(4000).fill(info), warning, error, ...Array(4000).fill(info)].map(write).join('\n');
    for (const text of [log, rare]) {
      const sampled = await (await openBytes(`${text}\n`)).log.reading();
      const own = entriesIn(sampled.reader, linesOf(text));
      for (const level of LEVELS.slice(2)) {
        const expected = own.filter(({ mark }) => isAtLeast(mark?.level, level)).map(({ offset }) => offset);
        expect(expected.length).toBe(level === 'error' ? 1 : 2);
        expect(await selected(text, level)).toEqual(expected);
      }
    }
  });
});

test.each([
  [`${ISO} INFO 7 --- [  main] c.e.App   : a: b`, { pid: '7', thread: 'main', logger: 'c.e.App' }],
  [`${ISO} [pool-1] INFO c.e.App - a: b`, { source: 'pool-1', logger: 'c.e.App' }],
  [`[${ISO}][INFO ][o.e.Node  ] [one] a: b`, { logger: 'o.e.Node', context: 'one' }],
  [`[${ISO}Z INFO  shop::pool] a: b`, { logger: 'shop::pool' }],
  [`${ISO} | INFO     | shop.pool:take:4 - a: b`, { caller: 'shop.pool:take:4' }],
  ['INFO:root:a: b', { logger: 'root' }],
  [`${ISO} [info     ] a: b`, {}],
])('what a logger puts before the message of %s is its fields', (line, fields) => {
  const [{ message, parts }] = read(Array(10).fill(line).join('\n')).entries;
  expect(message!.value).toBe('a: b');
  const others = parts.filter(({ role }) => !role).map(({ field }) => [field.name, line.slice(field.start, field.end)]);
  expect(Object.fromEntries(others)).toEqual(fields);
});

test('JSON whose stack trace goes on over further lines is JSON', () => {
  const { format, entries } = read(
    `{"level": "ERROR", "message": "a",\n"stacktrace": ["b",\n"at c",\n"at d"] }\n{"level": "INFO", "message": "e"}`,
  );
  expect([format.name, ...entries.map(({ message }) => message!.value)]).toEqual(['json', 'a', 'e']);
});

test.each([
  [`{"level":50,"time":1715677205000,"msg":"a"}`, '2024-05-14T09:00:05.000Z'],
  ['{"severity": "ERROR", "message": "a"}', undefined],
  ['E0514 09:00:05.000000       1 pool.go:1] a', undefined],
  ['14-May-2024 09:00:05 SEVERE a', '2024-05-14T09:00:05'],
  ['PHP Fatal error:  a', undefined],
  ['Unhandled exception. System.Exception: a', undefined],
  ['Exception in thread "main" a', undefined],
])('a rare line of another logger is an error of its own: %s', async (line, time) => {
  const usual = Array(3000).fill(`${ISO} INFO fine`);
  const lines = [...usual, line, ...usual];
  const entries = entriesIn(new LogReader(read(usual.join('\n')).format), linesOf(lines.join('\n')));
  const { mark, stamp } = entries[3000];
  expect([mark?.level, stamp && isoTime(stamp)]).toEqual(['error', time]);
  expect(await selected(lines.join('\n'), 'error')).toEqual([3000]);
  const inDocker = lines.map((log) => JSON.stringify({ log, stream: 'stderr' }));
  expect(await selected(inDocker.join('\n'), 'error')).toEqual([3000]);
});

test.each([
  ['Python that counts its levels', `{"asctime":"${ISO}","level":40,"message":"a"}`, [ISO, 'error', 'a']],
  ['indented JSON', `{\n  "time": "${ISO}",\n  "level": "warn",\n  "msg": "a"\n}`, [ISO, 'warning', 'a']],
  ['a stamp in the JSON after the message', `warn: a {"at":"${ISO}"}`, [ISO, 'warning', `a {"at":"${ISO}"}`]],
  [
    'a date that is still to come',
    'INFO expires 2031-01-01 00:00:00',
    [undefined, 'info', 'expires 2031-01-01 00:00:00'],
  ],
  ['a field that is no clock', `{"level":"info","msg":"a","expires_at":"${ISO}"}`, [undefined, 'info', 'a']],
])('%s is read', (_, text, expected) => {
  const [, { stamp, mark, message }] = read(`${text}\n${text}`).entries;
  expect([stamp && isoTime(stamp), mark?.level, message?.value]).toEqual(expected);
});

test('a word in a sentence is no level, and the format says that it has none', () => {
  const { format, entries } = read(`${ISO} searched for ERROR codes\n${ISO} an error occurred\n${ISO} all fine here`);
  expect([levelEvidence(format), ...entries.map(({ mark }) => mark)]).toEqual([
    'none',
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  ['prose', 'We met on 2024-05-14 10:00, and left.\nIt rained, all day\nThen, it stopped\nSo, we went\nHome\nAgain'],
  ['code', 'import a, b\nDEBUG = False\ndef f(a, b):\n    return a, b'],
  ['settings', 'name=fathom\nlevel=info\nport=80'],
])('%s is plain text, with an entry for each line', (_, text) => {
  expect(read(text).format).toMatchObject({ name: 'plain', starts: 'every', clock: undefined });
});

test('a stack trace stays with its entry inside an envelope, and another program in it keeps its own lines', () => {
  const wrap = (lines) => lines.map((line) => `web-1  | ${line}`).join('\n');
  const sizes = (lines) => read(wrap(lines)).entries.map(({ text }) => text.split('\n').length);
  const trace = ['java.io.IOException: no', '\tat a.B.c(B.java:1)'];
  expect(sizes([`${ISO} INFO a`, `${ISO} ERROR b`, ...trace, `${ISO} INFO c`])).toEqual([1, 3, 1]);
  expect(sizes([`${ISO} ERROR b`, ...trace, 'ready', 'listening', `${ISO} INFO c`, 'saved'])).toEqual([3, 1, 1, 1, 1]);
});

test.each([
  ['app.log', '#TYPE System.Event\n', ''],
  ['app.log', 'sep=,\n', ''],
  ['app.csv', 'Events of May,,\n\n', ''],
  ['app.csv', '', ','],
])('the header of %s is found after %j, with %j at the end of each line', (name, above, end) => {
  const table = ['time,level,message', `${ISO},info,a`, `${ISO},error,b`].map((line) => line + end).join('\n');
  const { entries } = read(above + table, {}, { ...FILE, name });
  expect([entries.at(-1)!.mark?.level, entries.at(-1)!.message?.value]).toEqual(['error', 'b']);
});

test('an access log has its columns', () => {
  const { format } = read(FAMILIES.find(({ name }) => name === 'access')!.samples[0]);
  expect(format.names).toEqual(['client', 'time', 'method', 'path', 'status', 'bytes', 'referrer', 'agent']);
});

test('a date of three short numbers is a guess, and the date of the file breaks the tie', () => {
  const text = '17/06/09 20:10:58 INFO a\n17/06/09 20:10:59 INFO b';
  const first = (modifiedAt, choice = {}) => {
    const { format, entries } = read(text, choice, { ...FILE, modifiedAt });
    return [isoTime(entries[0].stamp!).slice(0, 10), guessesOf(format).map(({ brief }) => brief)];
  };
  expect(first(Date.UTC(2017, 6, 1))).toEqual(['2017-06-09', ['Year first assumed']]);
  expect(first(Date.UTC(2009, 6, 1))).toEqual(['2009-06-17', ['Day/month assumed']]);
  expect(first(Date.UTC(2009, 6, 1), { order: 'ymd' })).toEqual(['2017-06-09', []]);
});

test('a missing year is a guess that can be overruled', () => {
  const text = 'Dec 31 23:00:00 box a: x\nJan  1 01:00:00 box a: y';
  const years = (choice) => read(text, choice).entries.map(({ stamp }) => isoTime(stamp!).slice(0, 4));
  expect(guessesOf(read(text).format)[0].brief).toBe('2023 assumed');
  expect([years({}), years({ year: 2010 })]).toEqual([
    ['2023', '2024'],
    ['2010', '2011'],
  ]);
});

test('29 February makes the guessed year a leap year', () => {
  const { entries } = read(
    'Feb 28 23:00:00 box a: x\nFeb 29 01:00:00 box a: y',
    {},
    { ...FILE, modifiedAt: Date.UTC(2026, 5) },
  );
  expect(isoTime(entries[1].stamp!)).toBe('2024-02-29T01:00:00');
});

test('a saved format is used for files that look the same, and for no others', () => {
  const till = (day) => linesOf(`T${day}~09h30~bad~ann~out of paper\nT${day}~09h31~ok~bob~sold`);
  const choice = {
    pattern: '^T(?<time>[^~]+~[^~]+)~(?<state>\\w+)~(?<user>\\w+)~(?<message>.*)',
    timeFormat: '%Y.%j~%Hh%M',
  };
  const saved = [{ name: 'Till', choice, look: lookOf(till('2024.135'), detectLog(till('2024.135'), FILE)) }];
  expect(chooseFormat(till('2025.001'), FILE, {}, saved)).toMatchObject({
    savedAs: 'Till',
    names: ['time', 'state', 'user', 'message'],
  });
  expect(chooseFormat(till('2025.001'), FILE, { name: 'auto' }, saved).savedAs).toBeUndefined();
  expect(chooseFormat(linesOf(`${ISO} INFO a`), FILE, {}, saved).savedAs).toBeUndefined();
  expect(() => chooseFormat(linesOf(`${ISO} INFO a`), FILE, { name: 'Till' }, saved)).toThrow(/fits none of the lines/);
});

test('the fields of JSON are those that JSON.parse gives', () => {
  const flat = (object, prefix = '') =>
    Object.entries(object).flatMap(([key, value]) =>
      value?.constructor === Object && Object.keys(value).length > 0
        ? flat(value, `${prefix}${key}.`)
        : [[prefix + key, typeof value === 'string' ? value : JSON.stringify(value)]],
    );
  check(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' })), (object) => {
    const text = JSON.stringify(object);
    const fields = [];
    expect(readJson(text, 0, fields)).toBe(text.length);
    expect(fields.map(({ name, value }) => [name, value])).toEqual(flat(JSON.parse(text)));
  });
});

test('any text can be read, and its parts lie within it', () => {
  const parts = [
    '{',
    '}',
    '"',
    '"log"',
    '"stream":"a"',
    '"msg"',
    ':',
    ',',
    '\\',
    '=',
    ' ',
    '\t',
    '\n',
    'a',
    ISO,
    'ERROR',
    ' | ',
  ];
  check(madeOf(...parts), (text) => {
    for (const name of [undefined, 'json', 'docker', 'logfmt', 'ltsv', 'csv']) {
      for (const { field, layer } of read(text, { name }).entries.flatMap((entry) => entry.parts)) {
        expect(field.start >= 0 && field.start <= field.end && field.end <= layer.text.length).toBe(true);
      }
    }
  });
});

describe('a test of a field', () => {
  const [entry] = read(
    `{"time":"${ISO}","lvl":"FATAL","msg":"no way","status":503,"took":"1.5s","req":{"url":"/api/a"},"id":12345678901234567891}`,
  ).entries;

  test.each([
    ...[
      'status=503',
      'status == 503',
      'status>=500',
      'status>99',
      'status!=50',
      'user!=bob',
      'req.url~^/api',
      'req.url!~^/x',
    ],
    ...[
      'took>300ms',
      'took<2',
      'level=error',
      'level=fatal',
      'level~^error',
      'level>=warn',
      'message="no way"',
      'id>12345678901234567890',
    ],
  ])('%s passes', (text) => expect(compileFieldTest(parseFieldTest(text), entry.reader.format)(entry)).toBe(true));

  test.each([
    'status=50',
    'status<500',
    'user=bob',
    'user>0',
    'user~',
    'msg>5',
    'took>2s',
    'level=panic',
    'level<error',
    'id=12345678901234567890',
  ])('%s fails', (text) => expect(compileFieldTest(parseFieldTest(text), entry.reader.format)(entry)).toBe(false));

  test.each(['status>=400 method=GET', 'level>=warnign'])('%s is refused', (text) =>
    expect(() => parseFieldTest(text)).toThrow(/one test at a time|is not a level/),
  );

  test('compares a number in any way that it is written', () => {
    const value = fc.constantFrom('5', '499', '500', '500.5', '1000', '-600', '6e2', '4.99e2', '+700', '700ms', 'none');
    const forms = [
      (own, other) => `{"level":"info","substatus":"${other}", "res": {"status" : "${own}"}}`,
      (own, other) => `level=info res.status=${own} status=${other}`,
      (own, other) => `${ISO} INFO the status was ${other}, res.status="${own}"`,
      (own) => JSON.stringify({ log: `{"res":{"status":"${own}"}}`, stream: 'stdout' }),
    ];
    check(
      fc.tuple(fc.constantFrom(...forms), value, value, fc.constantFrom('<', '<=', '>', '>=')),
      ([write, own, other, operator]) => {
        const [one] = read(write(own, other)).entries;
        const number = parseFloat(own);
        const expected = { '<': number < 500, '<=': number <= 500, '>': number > 500, '>=': number >= 500 }[operator];
        expect(compileFieldTest({ field: 'res.status', operator, value: '500' }, one.reader.format)(one)).toBe(
          expected,
        );
      },
    );
  });

  test('reads back as it was written', () => {
    const name = fc.stringMatching(/^[a=<~ .]{1,5}$/);
    check(
      fc.record({
        field: name,
        operator: fc.constantFrom('=', '!=', '>', '>='),
        value: madeOf('"', "'", ' ', '=', 'a', '>'),
      }),
      (test) => {
        expect(readFieldTest(writeFieldTest(test))).toEqual(test);
      },
    );
  });
});
