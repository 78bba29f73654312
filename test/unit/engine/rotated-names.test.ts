import { expect, test } from 'vitest';
import { gapsIn, partsAmong } from '#engine/many/rotated-names';
import { labelsOf } from '#engine/many/spec';
import { formatOffset, parseOffset } from '#shared/quantities';

const STRANGERS = [
  'app.log.lock',
  'app.log2',
  'app-error.log',
  'app-error.log.1',
  'app-1.log',
  'other.log.1',
  'app.txt.1',
];

test.each([
  ['app.log.10.gz', 'app.log.2.gz', 'app.log.1', 'app.log'],
  ['app.log-20240513.zst', 'app.log-20240514', 'app.log'],
  ['app.log.2023-12-31', 'app.log.2024-01-01-09.xz', 'app.log.2024-01-01-10', 'app.log'],
  ['app.2024-05-13.9.log.gz', 'app.2024-05-14.0.log', 'app.2024-05-14.2.log', 'app.2024-05-14.10.log', 'app.log'],
  ['app-2024-05-14T09-00-00.000.log', 'app-2024-05-14T10-00-00.000.log.gz', 'app.log'],
  ['app20240514.log', 'app20240514_001.log', 'app20240515.log'],
  ['app.log.1715600000', 'app.log.1715686400'],
  ['app.2.log', 'app.1.log', 'app.log'],
  ['app.log.old', 'app.log'],
  ['syslog.2.gz', 'syslog.1', 'syslog'],
  ['0.log.20240514-101010.gz', '0.log.20240514-111111', '0.log'],
])('%s and what follows are one set, oldest first, whichever is named', (...set) => {
  const names = [...set].reverse().concat(STRANGERS);
  for (const name of set) expect(partsAmong(name, names).map((part) => part.name)).toEqual(set);
});

test('a part that is being compressed comes once, and the logs of two addresses are no set', () => {
  expect(partsAmong('a.log', ['a.log', 'a.log.1', 'a.log.1.gz']).map(({ name }) => name)).toEqual(['a.log.1', 'a.log']);
  expect(partsAmong('10.0.0.1.log', ['10.0.0.1.log', '10.0.0.2.log'])).toHaveLength(1);
});

test('gaps in the numbers are named', () => {
  const gaps = (...names) => gapsIn(partsAmong('a.log', names));
  expect(gaps('a.log', 'a.log.0', 'a.log.1', 'a.log.2.gz')).toEqual([]);
  expect(gaps('a.log', 'a.log.2.gz', 'a.log.6.gz')).toEqual([
    'a.log.3 to a.log.5 are missing from the set.',
    'a.log.1 is missing from the set.',
  ]);
});

test('sources get short names that differ', () => {
  const paths = [
    '/x/api.log',
    '/web1/app.log.gz',
    '/web2/app.log',
    '/x/api.log.1',
    '/a/b/c.log',
    '/d/b/c.log',
    `/${'long'.repeat(9)}7.log`,
  ];
  expect(labelsOf(paths.map((path) => ({ name: path, path })))).toEqual([
    'api',
    'web1/app',
    'web2/app',
    'api.1',
    'c#5',
    'c#6',
    'longlon…onglong7',
  ]);
});

test('a clock offset is read as people write it, and written so that it reads back', () => {
  expect(['-3s', '+1h30m', '250ms', '-02:00', '0', '1.5 s'].map(parseOffset)).toEqual([
    -3000, 5_400_000, 250, -7_200_000, 0, 1500,
  ]);
  for (const ms of [0, -1, 3000, -90_061_001]) expect(parseOffset(formatOffset(ms))).toBe(ms);
  for (const text of ['3', 'h', '--3s', '']) expect(() => parseOffset(text)).toThrow('is not an offset');
});
