import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { literal } from '#shared/search/pattern';
import { EVERY_LINE } from '#shared/api/query';
import { followLines } from '#engine/file/follow';
import { removeAbandonedSpools } from '#engine/source/spool-file';
import { StreamCopy } from '#engine/source/stream-copy';
import { GEOMETRY } from '#engine/scan/geometry';
import { useEngine } from '../../support/engine';
import { numbered } from '../../support/files';
import { settledPage } from '../../support/memory';
import { cases } from '../../support/seed';

vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  return { ...real, open: vi.fn(real.open) };
});

const tools = useEngine();
const failOpen = (code) => vi.mocked(open).mockRejectedValueOnce(Object.assign(new Error(code), { code }));

/** What each event does to the file `log`, as a shell command with the text in `$1`, and to the model's content. */
const EVENTS = {
  append: ['printf %s "$1" >> log', (old, text) => old + text],
  copyTruncate: ['cp log copy; printf %s "$1" > log', (_, text) => text],
  rotate: ['mv log old; printf %s "$1" > log', (_, text) => text],
  recreate: ['rm log; printf %s "$1" > log', (_, text) => text],
  relink: ['printf %s "$1" > target.$$; ln -sfn target.$$ log', (_, text) => text],
} as const;

test('after any run of events, the rows, the numbers and the hits are those of the file as it is', async () => {
  const text = fc
    .array(fc.constantFrom('a', 'hit', 'hi', 't', 'é', '\n', '\n', '\r\n'), { maxLength: 14 })
    .map((parts) => parts.join(''));
  const events = fc.array(fc.tuple(fc.constantFrom('append', 'append', ...Object.keys(EVENTS)), text, fc.boolean()), {
    maxLength: 8,
  });
  let runs = 0;
  const property = fc.asyncProperty(events, async (steps) => {
    const cwd = tools.scratch.path(`run-${runs++}`);
    let content = 'start\n';
    mkdirSync(cwd);
    writeFileSync(`${cwd}/log`, content);
    const file = await tools.open(`${cwd}/log`, { choice: { encoding: 'utf-8' } }, { ...GEOMETRY, blockBytes: 7 });
    file.watch(false);
    for (const [i, [event, typed, check]] of steps.entries()) {
      // A new content starts with its own number, as real logs start with their time.
      const written = event === 'append' ? typed : `${i}\n${typed}`;
      execFileSync('sh', ['-c', EVENTS[event][0], 'writer', written], { cwd });
      content = EVENTS[event][1](content, written);
      if (!check && i < steps.length - 1) continue;

      const lines = content.replace(/\r?\n$/, '').split(/\r?\n/);
      const seen = async () => {
        await file.look();
        while (file.successor) await file.switchFile();
        const { scan } = file.search({ ...EVERY_LINE, all: [literal('hit')] });
        await scan.completeBefore(scan.counts.length);
        const count = await file.text.lines.lineCount();
        const { rows } = await settledPage(file.text, 0, 0, 1000);
        return { count, hits: scan.counts.total, rows: rows.map((row) => [row.line, row.text]) };
      };
      const hits = lines.filter((line) => line.includes('hit')).length;
      await expect.poll(seen).toEqual({ count: lines.length, hits, rows: lines.map((line, n) => [n + 1, line]) });
    }
    await file.close();
  });
  await fc.assert(property, cases(60));
});

test('with watcher events lost, 1,000 quick appends come once each and in order', async () => {
  const file = await tools.open(tools.scratch.file('log', ''));
  file.watch(false);
  spawn('sh', ['-c', 'for n in $(seq 1000); do printf "line " >> log; echo $n >> log; done'], {
    cwd: tools.scratch.folder,
  });
  let read = '';
  for await (const { text, start, end } of followLines(file, 0, { follow: true })) {
    read += await text.source.read(start, end - start);
    if (read.length >= numbered(1000).length) break;
  }
  expect(read).toBe(numbered(1000));
});

test('growth costs only the new bytes', async () => {
  const path = tools.scratch.file('log', numbered(1_000_000));
  const file = await tools.open(path, { useCache: false });
  await file.text.lines.lineCount();
  const run = vi.spyOn(tools.pool, 'run');
  const read = vi.spyOn(file.text.source, 'read');
  writeFileSync(path, 'more\n', { flag: 'a' });
  await file.look();
  expect(await file.text.lines.lineCount()).toBe(1_000_001);
  expect(run).not.toHaveBeenCalled();
  expect(read.mock.calls.reduce((sum, [, length]) => sum + length, 0)).toBeLessThan(4 * GEOMETRY.blockBytes);
});

test('a file that is in use is waited for, which can be cancelled; no permission is an error at once', async () => {
  const path = tools.scratch.file('log', 'text\n');
  const onWait = vi.fn();
  failOpen('EBUSY');
  failOpen('EBUSY');
  expect((await tools.open(path, { onWait })).text.size).toBe(5);
  expect(onWait.mock.calls).toEqual([['log is in use, waiting for it.']]);

  const waiting = new AbortController();
  failOpen('EBUSY');
  await expect(tools.open(path, { signal: waiting.signal, onWait: () => waiting.abort() })).rejects.toThrow(/abort/);
  failOpen('EACCES');
  await expect(tools.open(path, { waitForMissing: true })).rejects.toThrow('Cannot open log: permission denied.');
});

test('a spool stops before the disk is full, and keeps what it has', async () => {
  const stream = Readable.from(Array.from({ length: 64 }, () => Buffer.alloc(2 ** 20, 'x')));
  const spool = await StreamCopy.start(
    { name: 'the pipe', stream },
    { folder: tools.scratch.path('spool'), reserveBytes: Infinity },
  );
  await expect.poll(() => spool.done).toBe(true);
  expect(spool.failure?.message).toBe('Stopped reading the pipe after 16.0 MB because the disk is nearly full.');
  expect(String(await spool.peek(0, 2))).toBe('xx');
  expect(readdirSync(tools.scratch.path('spool'))).toEqual([]);
  await spool.close();
});

test('a spool that a crash left behind is removed, and that of a running process is not', async () => {
  const dead = Number(execFileSync('sh', ['-c', 'echo $$']));
  const [left, live] = [dead, process.pid].map((pid) => tools.scratch.file(`fathom-${pid}-abc.spool`, ''));
  await removeAbandonedSpools(tools.scratch.folder);
  expect([existsSync(left), existsSync(live)]).toEqual([false, true]);
});
