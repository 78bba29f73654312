import { execFileSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { literal } from '#shared/search/pattern';
import { EVERY_LINE } from '#shared/api/query';
import { WorkerPool } from '#engine/scan/worker-pool';
import { GEOMETRY } from '#engine/scan/geometry';
import { ROOT, Scratch } from '../../support/files';

const SCRIPT = join(ROOT, 'dist/worker.cjs');
let scratch: Scratch;
let pool: WorkerPool;
const descriptors: number[] = [];

beforeEach(() => {
  scratch = new Scratch();
  pool = new WorkerPool({ script: SCRIPT, size: 1 });
});
afterEach(() => {
  pool.close();
  descriptors.splice(0).forEach((fd) => closeSync(fd));
  scratch.remove();
});

function taskFor(content: string, pattern?: string, size = content.length) {
  const fd = openSync(scratch.file(`file-${descriptors.length}`, content), 'r');
  descriptors.push(fd);
  const source = { kind: 'file', fd };
  const file = {
    source,
    size,
    format: { encoding: 'utf-8', ending: { kind: 'auto' }, dataStart: 0 },
    geometry: GEOMETRY,
  };
  const query = { ...EVERY_LINE, all: [{ ...literal(pattern ?? ''), regex: true }] };
  return { kind: pattern ? 'countMatches' : 'countBreaks', file, blocks: [0], query, usesPattern: !!pattern } as never;
}
const counts = async (task, options = {}) => [...((await pool.run(task, options)) as { counts: Int32Array }).counts];
const endless = () => taskFor(`${'a'.repeat(50)}!`, '(a+)+\\1$');

test('a task whose worker dies is run again', async () => {
  const result = counts(taskFor('a\nb\n'));
  await pool.workers[0].terminate();
  expect(await result).toEqual([2]);
});

test('a worker that keeps dying is a message', async () => {
  pool = new WorkerPool({ script: scratch.file('broken.cjs', 'throw new Error("boom")'), size: 1 });
  await expect(counts(taskFor('a'))).rejects.toThrow('A worker thread failed twice: boom.');
});

test('a pattern that backtracks for ever is stopped, and the pool goes on', async () => {
  await expect(counts(endless())).rejects.toMatchObject({ code: 'too-slow' });
  expect(await counts(taskFor('a\n'))).toEqual([1]);
});

test('cancelling frees a worker that is stuck in a pattern', async () => {
  const controller = new AbortController();
  const stuck = counts(endless(), { signal: controller.signal });
  const [worker] = pool.workers;
  await new Promise((resolve) => setTimeout(resolve, 500));
  controller.abort();
  await expect(stuck).rejects.toMatchObject({ code: 'cancelled' });
  expect(await counts(taskFor('a\n'))).toEqual([1]);
  expect(pool.workers).not.toContain(worker);
});

test('a file that is shorter than it was, or a failed read, is a message', async () => {
  await expect(counts(taskFor('a\n', 'a', 100))).rejects.toThrow(/truncated/);
  const task = taskFor('a\n');
  descriptors.push((task.file.source.fd = openSync(scratch.folder, 'r')));
  await expect(counts(task)).rejects.toThrow(/^Cannot read the file/);
});

test('a stalled read holds up no other file', async () => {
  const [stalled, healthy] = [taskFor('a\n'), taskFor('b\nc\n')];
  const gate = scratch.path('gate');
  execFileSync('mkfifo', [gate]);
  // Opening a named pipe blocks in the system until there is a writer, as a read from a dead share does.
  const script = `const fs = require('fs'); const read = fs.readSync;
    fs.readSync = (fd, ...rest) => (fd === ${stalled.file.source.fd} && fs.closeSync(fs.openSync(${JSON.stringify(gate)}, 'r')), read(fd, ...rest));
    require(${JSON.stringify(SCRIPT)});`;
  pool = new WorkerPool({ script: scratch.file('stalling.cjs', script), size: 1 });
  const slow = counts(stalled);
  expect(await counts(healthy)).toEqual([2]);
  closeSync(openSync(gate, 'w'));
  expect(await slow).toEqual([1]);
});

test('idle work waits for all other work, and leaves a worker free', async () => {
  pool = new WorkerPool({ script: SCRIPT, size: 2 });
  const order: string[] = [];
  const run = (name, options = {}) => counts(taskFor('a\n'), options).then(() => order.push(name));
  await Promise.all([run('idle', { idle: true }), run('idle', { idle: true })]);
  expect(pool.workers).toHaveLength(1);
  await Promise.all([run('asked'), run('idle', { idle: true }), run('asked'), run('asked')]);
  expect(order.slice(2)).toEqual(['asked', 'asked', 'asked', 'idle']);
});

test('idle work waits while the user moves, but not for a file that only grows', async () => {
  pool.makeRoom(false);
  const first = counts(taskFor('a\n'), { idle: true });
  expect(pool.workers).toHaveLength(1);
  await first;
  const order: string[] = [];
  pool.makeRoom(true);
  await Promise.all(
    [true, false].map((idle) => counts(taskFor('a\n'), { idle }).then(() => order.push(`idle: ${idle}`))),
  );
  expect(order).toEqual(['idle: false', 'idle: true']);
});
