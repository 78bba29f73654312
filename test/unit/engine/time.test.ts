import fc from 'fast-check';
import { expect, test } from 'vitest';
import { limits } from '#shared/limits';
import { parsePosition } from '#shared/api/position';
import { locateLine } from '#engine/file/locate';
import { sampleTimeline } from '#engine/log/timeline';
import { TextFile } from '#engine/lines/text-file';
import { numbered } from '../../support/files';
import { openBytes } from '../../support/memory';

const START = Date.UTC(2024, 4, 1, 10);
const iso = (time: number) => new Date(time).toISOString();

async function lineAt(content: string, position: string, options = {}) {
  const offset = await locateLine(await openBytes(content), parsePosition(position), undefined, options);
  return content.slice(offset).split('\n')[0];
}

test('a time goes to the first line at or after it', async () => {
  const log = 'My header\n2024-05-01 10:00 a\n  at trace\n2024-05-01 10:05 b\n  at trace\n2024-05-01 10:10 c\n';
  expect(await lineAt(log, '10:03')).toBe('2024-05-01 10:05 b');
  expect(await lineAt(log, '2024-05-01 10:05')).toBe('2024-05-01 10:05 b');
  expect(await lineAt(log, '09:00')).toBe('2024-05-01 10:00 a');
  expect(await lineAt(log, '2024-06-01')).toBe('2024-05-01 10:10 c');
});

test('bisection agrees with reading every line, through stack traces and equal times', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(3), fc.constantFrom(0, 0, 0, 5, 900)), { minLength: 60, maxLength: 200 }),
      fc.nat(300),
      async (entries, second) => {
        let time = START;
        const lines = entries.flatMap(([gap, frames]) => [
          ...Array(30).fill(`${iso((time += gap * 1000))} INFO entry`),
          ...Array(frames).fill('    at some.deep.frame(File.java:1)'),
        ]);
        const target = iso(START + second * 1000);
        const index = lines.findIndex((line) => line.startsWith('2') && line >= target);
        const text = await openBytes(`${lines.join('\n')}\n`);
        const offset = await locateLine(text, parsePosition(target));
        expect(await text.lines.numberAt(offset)).toBe(index < 0 ? lines.length : index + 1);
      },
    ),
    { numRuns: 40 },
  ));

test('a terabyte takes at most 64 small reads and no index', async () => {
  const line = (n: number) => `${iso(START + Math.floor(n ** 1.1 / 1000))} ${'x'.repeat(38)}\n`;
  const reads: number[] = [];
  const read = async (offset, length) => {
    reads.push(length);
    const first = Math.floor(offset / 64);
    return Buffer.from(numbered(Math.ceil(length / 64) + 1, (n) => line(n).trimEnd(), first)).subarray(
      offset % 64,
      (offset % 64) + length,
    );
  };
  const text = new TextFile({ size: 2 ** 40, read }, (await openBytes('x\n')).format, { size: 0 } as never);
  const target = line(12_345_678_901).slice(0, 24);
  const n = (await locateLine(text, parsePosition(target))) / 64;
  expect([line(n - 1) < target, line(n).startsWith(target)]).toEqual([true, true]);
  expect(reads.length).toBeLessThanOrEqual(limits.timeReads);
  expect(Math.max(...reads)).toBeLessThan(100_000);
});

test('syslog without a year stays in order over New Year', async () => {
  const log = 'Dec 31 23:59:58 h a\nDec 31 23:59:59 h b\nJan  1 00:00:01 h c\nJan  1 00:00:09 h d\n';
  expect(await lineAt(log, '00:00:00')).toBe('Jan  1 00:00:01 h c');
  expect(await lineAt(log, '2025-01-01 00:00:05')).toBe('Jan  1 00:00:09 h d');
  expect(await lineAt(log, '2024-12-31 23:59:59')).toBe('Dec 31 23:59:59 h b');
});

test('a time without a zone is the time as written; one with a zone is converted', async () => {
  const log = numbered(5, (n) => `2024-05-01T1${n}:00:00+02:00 entry ${n}`);
  expect(await lineAt(log, '13:00')).toMatch(/entry 3/);
  expect(await lineAt(log, '2024-05-01T12:00Z')).toMatch(/entry 4/);
  expect(
    await lineAt('2024-05-01T10:00:00Z a\n2024-05-01T13:00:05+03:00 b\n2024-05-01T10:00:09Z c\n', '10:00:06'),
  ).toMatch(/c$/);
});

test('slight disorder is tolerated', async () => {
  const log = numbered(50_000, (n) => `${iso(START + n * 100 - (n % 7 === 0 ? 900 : 0))} entry ${n}`);
  expect(await lineAt(log, '10:50:00')).toMatch(/entry 30000$/);
});

test('no timestamps, or none in order, is a message', async () => {
  await expect(lineAt(numbered(100), '10:00')).rejects.toThrow(/no timestamps/);
  for (const time of [(n) => -n * 1000, (n) => ((n * 7919) % 1000) * 60_000, (n) => (n % 500) * 1000]) {
    await expect(
      lineAt(
        numbered(1000, (n) => `${iso(START + time(n))} x`),
        '10:00',
      ),
    ).rejects.toThrow(/not in order/);
  }
});

test('an ambiguous date says which order was assumed, and can be switched', async () => {
  const log = '01/02/2024 10:00:00 a\n01/02/2024 11:00:00 b\n';
  expect((await sampleTimeline(await openBytes(log), 12))?.clock).toMatchObject({ ambiguous: true, dayFirst: false });
  expect(await lineAt(log, '2024-02-01 10:00', { dayFirst: true })).toMatch(/a$/);
  expect((await sampleTimeline(await openBytes(`${log}13/02/2024 11:00:00 c\n`), 12))?.clock).toMatchObject({
    ambiguous: false,
    dayFirst: true,
  });
});
