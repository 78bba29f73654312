import { mkdirSync, readFileSync, realpathSync, symlinkSync, watch } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Export } from '#engine/export/export';
import { exportToFiles } from '#engine/export/file-sink';
import { Notifier } from '#engine/base/notifier';
import { identityOf } from '#engine/source/identity';
import { useEngine } from '../../support/engine';

vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  return { ...real, stat: vi.fn(real.stat) };
});
vi.mock('node:fs', async (original) => {
  const real = await original<typeof import('node:fs')>();
  return { ...real, watch: vi.fn(real.watch) };
});

const tools = useEngine();
const realStat = vi.mocked(stat).getMockImplementation()!;
const alterStat = (change) =>
  vi.mocked(stat).mockImplementation(async (...args) => Object.assign(await realStat(...args), change));
afterEach(() => void vi.resetAllMocks());

test('a change that comes while the waiter is busy ends its wait', async () => {
  const changed = new Notifier();
  const { count } = changed;
  changed.notify();
  await expect(changed.after(count, AbortSignal.timeout(5000))).resolves.toBeUndefined();
});

test('only real paths are watched', async () => {
  const { scratch } = tools;
  mkdirSync(scratch.path('user name'));
  const real = realpathSync.native(scratch.file('user name/log', 'text\n'));
  symlinkSync(scratch.path('user name'), scratch.path('USERNA~1'), 'junction');
  (await tools.open(scratch.path('USERNA~1/log'))).watch();
  await expect.poll(() => vi.mocked(watch).mock.calls.map(([path]) => path)).toEqual([real, join(real, '..')]);
});

test('a block device is refused by name', async () => {
  alterStat({ isBlockDevice: () => true, isFile: () => false });
  await expect(tools.open(tools.scratch.file('disk', 'text\n'))).rejects.toThrow(
    'Cannot open log: it is a block device',
  );
});

test('where stat names another device than fstat, an export still spares the open file', async () => {
  const path = tools.scratch.file('log', 'a\nb\n');
  const { text } = await tools.open(path);
  alterStat({ dev: 0n });
  const job = new Export(text, { range: { start: 0, end: 2 }, conversion: {} });
  const protectedFiles = [identityOf(text.source['stats'])];
  await expect(exportToFiles(job, { path, force: true, protectedFiles }, {})).rejects.toThrow('it is the source file');
  expect(readFileSync(path, 'utf8')).toBe('a\nb\n');
});
