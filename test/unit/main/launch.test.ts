import { expect, test } from 'vitest';
import { parseLaunch } from '../../../electron/main/launch';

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
