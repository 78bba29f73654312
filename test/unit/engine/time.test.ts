import fc from 'fast-check';
import { expect, test } from 'vitest';
import { limits } from '#shared/limits';
import { parsePosition } from '#shared/api/position';
import { locateLine } from '#engine/file/locate';
import { Log } from '#engine/log/log';
import { TextFile } from '#engine/lines/text-file';
import { numbered } from '../../support/files';
import { openBytes } from '../../support/memory';
import { cases } from '../../support/seed';

const START = Date.UTC(2024, 4, 1, 10);
const iso = (time: number) => new Date(time).toISOString();

async function lineAt(content: string, position: string, choice = {}, options = {}) {
  const log = new Log(await openBytes(content), { name: 'log', choice });
  const offset = await locateLine(log, parsePosition(position), options);
  return Buffer.from(content).toString('utf8', offset).split('\n')[0];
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
        const offset = await locateLine(text.log, parsePosition(target));
        expect(await text.lines.numberAt(offset)).toBe(index < 0 ? lines.length : index + 1);
      },
    ),
    cases(40),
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
  const n = (await locateLine(new Log(text, { name: 'log' }), parsePosition(target))) / 64;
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

test('no timestamps is a message', async () => {
  await expect(lineAt(numbered(100), '10:00')).rejects.toThrow(/no timestamps/);
  await expect(
    lineAt(
      numbered(100, (n) => `order ${1_700_000_000 + n} shipped`),
      '10:00',
    ),
  ).rejects.toThrow(/no timestamps/);
});

test.each([
  ['newest first', (n) => (20_000 - n) * 1000],
  ['shuffled', (n) => ((n * 7919) % 20_000) * 1000],
  ['two logs end to end', (n) => (n % 10_000) * 2000 + Math.floor(n / 10_000) * 1000],
])('in a log that is %s, a scan finds the earliest entry at or after a time', async (_, time) => {
  const log = numbered(20_000, (n) => `${iso(START + time(n))} x`, 0);
  const progress: number[] = [];
  expect(await lineAt(log, '11:00:00.5', {}, { onProgress: (share) => progress.push(share) })).toBe(
    `${iso(START + 3_601_000)} x`,
  );
  expect(await lineAt(log, '11:00')).toBe(`${iso(START + 3_600_000)} x`);
  expect(progress.at(-1)).toBe(1);
});

test('an ambiguous date says which order was assumed, and can be switched', async () => {
  const clockOf = async (log) => (await (await openBytes(log)).log.timeline())!.clock;
  const log = '01/02/2024 10:00:00 a\n01/02/2024 11:00:00 b\n';
  expect(await clockOf(log)).toMatchObject({ orders: ['mdy', 'dmy'], order: 'mdy' });
  expect(await lineAt(log, '2024-02-01 10:00', { order: 'dmy' })).toMatch(/a$/);
  const settled = await clockOf(`${log}13/02/2024 11:00:00 c\n`);
  expect([settled.orders, settled.order]).toEqual([undefined, 'dmy']);
});

test.each([
  ['09:00:00.123 [main] INFO order 1700000001', '10:00'],
  ['nov. 29 09:00:00 box app[1]: x', '10:00'],
  ['INFO\tserver\t2024-05-14\t09:00:00\tx', '10:00'],
  [
    '<![LOG[x]LOG]!><time="09:00:00.590-60" date="05-14-2024" component="A" context="" type="1" thread="1" file="">',
    '10:00',
  ],
  ['2024-05-14 09:00:00.533 CEST [77] LOG:  x', '2024-05-14 10:00:00.533 CEST'],
  ['2024-05-14 09:00:00.533 CEST [77] LOG:  x', '9:30 AM'],
  ['2024-05-14 09:00:00.533 CEST [77] LOG:  x', '08:00Z'],
  ['[14/May/2024:09:00:00 +0200] x', '[14/May/2024:10:00:00 +0200]'],
])('in %s and the two hours after it, %s is the second line', async (line, position) => {
  const lines = ['09', '10', '11'].map((hour) => line.replace('09:00:00', `${hour}:00:00`));
  expect(await lineAt(`${lines.join('\n')}\n`, position)).toBe(lines[1]);
});

test.each([
  ['time:1715677200\thost:a|time:1715680800\thost:a|time:1715684400\thost:a', '10:00', 2],
  ['May 14, 2024 1:00:00\u202fPM x|May 14, 2024 2:00:00\u202fPM x|May 14, 2024 3:00:00\u202fPM x', '14:00', 2],
  ['May 14, 2024 1:00:00\u202fPM x|May 14, 2024 2:00:00\u202fPM x|May 14, 2024 3:00:00\u202fPM x', '1:30 PM', 2],
  ['1970-01-01T00:00:05 a|2024-05-14T09:00:00 b|2024-05-14T10:00:00 c|2024-05-14T11:00:00 d', '10:00', 3],
  ['1970-01-01T00:00:05 a|2024-05-14T09:00:00 b|2024-05-14T10:00:00 c|2024-05-14T11:00:00 d', '1970-01-01', 1],
  ['22:00:00 a|23:59:59 b|00:00:01 c|01:00:00 d', '00:30', 4],
  ['22:00:00 a|23:59:59 b|00:00:01 c|01:00:00 d', '23:00', 2],
  ['[    1.000000] a|[   12.345678] b|[90000.000000] c', '12.3', 2],
  ['[    1.000000] a|[   12.345678] b|[90000.000000] c', '00:01:00', 3],
])('in %s, %s is line %i', async (log, position, number) => {
  const lines = log.split('|');
  expect(await lineAt(`${lines.join('\n')}\n`, position)).toBe(lines[number - 1]);
});

test('across the end of summer time, a time is found by its instant or as it is written', async () => {
  const change = Date.UTC(2024, 9, 27, 1);
  const written = (time) =>
    time < change ? `${iso(time + 7_200_000).slice(0, 19)}+02:00` : `${iso(time + 3_600_000).slice(0, 19)}+01:00`;
  for (const step of [3_600_000, 1000]) {
    const log = numbered((14 * 3_600_000) / step, (n) => `${written(change - 2 * 3_600_000 + n * step)} INFO x`, 0);
    for (const [position, found] of [
      ['2024-10-27T11:00:00+01:00', '11:00:00+01'],
      ['11:00', '11:00:00+01'],
      ['09:00Z', '10:00:00+01'],
      ['01:00', '01:00:00+02'],
      ['02:00+01:00', '02:00:00+01'],
    ]) {
      expect(await lineAt(log, position), position).toContain(found);
    }
    expect(await lineAt(log, '09:00', {}, { zone: 'utc' })).toContain('10:00:00+01');
  }
});

test.each([
  ['in 2066', () => Date.UTC(2066, 0, 1)],
  ['in 1970', () => 5000],
  ['five hours ahead', (time) => time + 5 * 3_600_000],
])('one stamp in a hundred that is %s is passed over', async (_, stray) => {
  const log = numbered(50_000, (n) => `${iso(n % 100 === 37 ? stray(START + n * 1000) : START + n * 1000)} entry ${n}`);
  const { ordered, points } = (await (await openBytes(log)).log.timeline(96))!;
  expect([ordered, points[0].time, points.at(-1)!.time]).toEqual([true, START + 1000, START + 50_000_000]);
  for (const n of [1, 38, 3600, 20_036, 49_999])
    expect(await lineAt(log, iso(START + n * 1000))).toMatch(RegExp(` ${n}$`));
});

test('a log with no dates counts its midnights', async () => {
  const text = await openBytes(numbered(100_000, (n) => `${iso(START + n * 5000).slice(11, 19)} INFO entry ${n}`, 0));
  const { ordered, points } = (await text.log.timeline(96))!;
  expect([ordered, points.at(-1)!.time - points[0].time]).toEqual([true, 99_999 * 5000]);
  const near = await text.lines.step(0, 3 * 17_280);
  expect(await text.lines.numberAt(await locateLine(text.log, parsePosition('11:00'), { near }))).toBe(
    3 * 17_280 + 721,
  );
});

test.each([
  ['lines', (n) => `${iso(START + n * 60_000)} INFO ${'x'.repeat(80_000)}`],
  ['dumps', (n) => `${iso(START + n * 60_000)} INFO\n${'some bytes of a dump\n'.repeat(4000)}end`],
  ['objects', (n) => `{"msg":"${'x'.repeat(80_000)}","time":"${iso(START + n * 60_000)}"}`],
])('entries of 80 KB that are %s have a whole timeline', async (_, entry) => {
  const log = numbered(100, entry, 0);
  const { points } = (await (await openBytes(log)).log.timeline(96))!;
  expect([points[0].time, points.at(-1)!.time]).toEqual([START, START + 99 * 60_000]);
  for (const time of ['10:00', '10:41', '11:39']) expect(await lineAt(log, time)).toContain(`T${time}`);
});

test.each([3, 30_000])('NULs before %i lines of text are passed over', async (count) => {
  const text = await openBytes(
    Buffer.concat([Buffer.alloc(20 * 2 ** 20), Buffer.from(numbered(count, (n) => `${iso(START + n * 60_000)} x`))]),
  );
  expect((await text.log.timeline(96))!.points[0].time).toBe(START + 60_000);
  for (const n of [1, 2, count]) {
    expect(await text.lines.numberAt(await locateLine(text.log, parsePosition(iso(START + n * 60_000))))).toBe(n);
  }
});
