import { readFileSync, readdirSync, statSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { ERROR_LOG_BYTES, ErrorLog } from '#engine/store/error-log';
import { Scratch } from '../../support/files';

let scratch: Scratch;
beforeEach(() => void (scratch = new Scratch()));
afterEach(() => scratch.remove());

test('the log stays small by rotation, and keeps the newest entries', async () => {
  const log = new ErrorLog(scratch.path('cache/errors.log'));
  for (let i = 1; i <= 200; i++) await log.add('A part', `Error ${i}.\n${'  at f (a.js:1:1)\n'.repeat(200)}`);
  const names = readdirSync(scratch.path('cache'));
  expect(names).toEqual(['errors.log', 'errors.log.1']);
  for (const name of names) expect(statSync(scratch.path(`cache/${name}`)).size).toBeLessThanOrEqual(ERROR_LOG_BYTES);
  const text = readFileSync(`${log.path}.1`, 'utf8') + readFileSync(log.path, 'utf8');
  const kept = [...text.matchAll(/Error (\d+)\./g)].map(([, number]) => Number(number));
  expect(kept.length).toBeGreaterThan(30);
  expect(kept).toEqual(kept.map((_, i) => 201 - kept.length + i));
});

test('an error that repeats is written once, with the versions', async () => {
  const log = new ErrorLog(scratch.path('errors.log'));
  await Promise.all([1, 2, 3].map(() => log.add('A part', 'TypeError')));
  const text = readFileSync(log.path, 'utf8');
  expect(text.match(/TypeError/g)).toHaveLength(1);
  expect(text).toContain(`Node ${process.versions.node}`);
});

test('a log that cannot be written says so and does not throw', async () => {
  expect(await new ErrorLog(`${scratch.file('file', '')}/errors.log`).add('A part', 'Error')).toBe(false);
});
