import { expect, test } from 'vitest';
import { commandIn, parseLaunch } from '../../../electron/main/launch';

test('names are resolved against the caller, and URIs are decoded', () => {
  const args = [
    '--no-sandbox',
    '/app',
    'a b.log',
    '100%25.log',
    'file:///x/%C3%A9%20%231.log',
    '-dash.log',
    '--',
    '--follow',
  ];
  const launch = parseLaunch(args, '/logs', ['/app']);
  expect(launch.paths).toEqual([
    '/logs/a b.log',
    '/logs/100%25.log',
    '/x/é #1.log',
    '/logs/-dash.log',
    '/logs/--follow',
  ]);
  expect(launch.options.follow).toBe(false);
});

test('flags take their value in either form', () => {
  expect(parseLaunch(['--at', '-100', '--encoding=gbk', '--record-size=128', '-f', '-'], '/logs')).toMatchObject({
    paths: [],
    wantsStdin: true,
    options: { at: '-100', follow: true, choice: { encoding: 'gbk', recordSize: 128 } },
  });
});

test.each([
  [
    ['search', '-c', 'x', 'a.log'],
    ['search', '-c', 'x', 'a.log'],
  ],
  [
    ['--no-sandbox', 'search', '--', '--no-sandbox', 'a.log'],
    ['search', '--', '--no-sandbox', 'a.log'],
  ],
  [['--help', '--no-sandbox'], ['--help']],
  [
    ['a.log', '-V'],
    ['a.log', '-V'],
  ],
  [['--', 'search', '--help'], undefined],
  [['a.log', 'print'], undefined],
])('%j asks the command for %j', (args, expected) => {
  expect(commandIn(args)).toEqual(expected);
});

test('the flags that select entries, and those that name a format, reach the tab', () => {
  const args = [
    '--level',
    'warn',
    '--where=a=b',
    '--where',
    'c>1',
    '--since',
    '09:00',
    '--log-format',
    '(?<a>.)',
    'a.log',
  ];
  expect(parseLaunch(args, '/logs')).toMatchObject({
    paths: ['/logs/a.log'],
    options: {
      selects: { level: 'warning', where: ['a=b', 'c>1'], since: '09:00' },
      logChoice: { pattern: '(?<a>.)' },
    },
  });
});

test('the switch that Windows adds to a start from a notification is not a file', () => {
  expect(parseLaunch(['-Embedding'], '/logs').paths).toEqual([]);
  expect(parseLaunch(['--', '-Embedding'], '/logs').paths).toEqual(['/logs/-Embedding']);
});
