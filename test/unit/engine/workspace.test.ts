import { execSync } from 'node:child_process';
import { readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { requests } from '#shared/api/requests';
import { DEFAULT_OPTIONS } from '#shared/api/settings';
import { limits } from '#shared/limits';
import { literal } from '#shared/search/pattern';
import { EVERY_LINE } from '#shared/api/query';
import { Connection } from '#engine/workspace/connection';
import { createHandlers } from '#engine/workspace/handlers';
import { Workspace } from '#engine/workspace/workspace';
import { useEngine } from '../../support/engine';
import { numbered } from '../../support/files';
import { cases } from '../../support/seed';

const tools = useEngine();

async function start() {
  const workspace = await Workspace.load(tools.engine(), { kind: 'browser', deliverExport: async () => undefined });
  const waiting = new Map();
  const connection = new Connection(createHandlers(workspace), (message) => waiting.get(message.id)(message));
  /** The first answer to a call: its result, its failure or an update. */
  const ask = (method, params) =>
    new Promise<Record<string, never>>((answer) => {
      const id = waiting.size;
      waiting.set(id, answer);
      connection.receive({ id, method, params });
    });
  const open = async (path) => {
    await workspace.openPath(path);
    await expect.poll(() => workspace.tabs.at(-1)!.isReady, { interval: 1 }).toBe(true);
    return workspace.tabs.at(-1)!.info.id;
  };
  return { workspace, connection, ask, open };
}

/** This process's open files in the scratch folder, and the paths that it watches. */
function held() {
  const entries = readdirSync('/proc/self/fd').flatMap((fd) => {
    try {
      return { target: readlinkSync(`/proc/self/fd/${fd}`), info: readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8') };
    } catch {
      return [];
    }
  });
  return {
    files: entries.filter(({ target }) => target.startsWith(tools.scratch.folder)).length,
    watches: entries.flatMap(({ info }) => info.match(/^inotify/gm) ?? []).length,
  };
}

test('100 tabs that are opened, scanned and closed leave no handle, watcher or worker', async () => {
  const { workspace, ask, open } = await start();
  const before = held();
  const packed = gzipSync(numbered(99_999));
  const tabs: number[] = [];
  for (let i = 0; i < 100; i++) {
    const path =
      i % 10 ? tools.scratch.sparse(`${i}.log`, 2 ** 30, [[0, numbered(99)]]) : tools.scratch.file(`${i}.gz`, packed);
    tabs.push(await open(path));
  }
  for (const tab of tabs) {
    await ask('setIndexing', { tab, indexing: true });
    await ask('watchSearch', { tab, query: { ...EVERY_LINE, all: [literal('line')] } });
  }
  expect(held().files).toBeGreaterThanOrEqual(100);
  expect(held().watches).toBeGreaterThanOrEqual(90);
  for (const { info } of workspace.tabs) await ask('closeTab', { tab: info.id });
  await expect.poll(held).toEqual(before);
  await expect.poll(() => tools.pool.workers).toEqual([]);
  await workspace.close();
});

test('no message crashes or hangs the engine: each is answered, or dropped if it has no id', async () => {
  const { workspace, connection, ask, open } = await start();
  const tab = await open(
    tools.scratch.file(
      'log',
      numbered(500, (n) => `2024-05-01 10:00:00 line ${n}`),
    ),
  );
  const number = fc.oneof(fc.nat(20), fc.nat(20_000), fc.maxSafeNat(), fc.constantFrom(-1, 0.5));
  const text = fc.oneof(
    fc.string({ maxLength: 8 }),
    fc.constantFrom('50%', '-3', '@9', '10:00', 'line', '(', 'utf-16', 'crlf'),
  );
  const patterns = fc.array(
    fc.record({ text, regex: fc.boolean(), matchCase: fc.boolean(), wholeWord: fc.boolean() }),
    { maxLength: 2 },
  );
  const query = fc.record({ all: patterns, any: patterns, none: patterns, rawEscapes: fc.boolean(), floor: number });
  const params = fc.record({
    tab: fc.constant(tab),
    view: fc.record({ kind: fc.constantFrom('text', 'hex', 'filtered'), floor: number, query, context: fc.nat(3) }),
    range: fc.record({ start: number, end: number }),
    choice: fc.record(
      { encoding: text, lineEnding: text, recordSize: number, headerSize: number },
      { requiredKeys: [] },
    ),
    conversion: fc.record({ encoding: text, unwrap: number }, { requiredKeys: [] }),
    direction: fc.constantFrom(1, -1),
    ...{ query, offset: number, from: number, near: number, index: number, before: fc.nat(9), after: fc.nat(9) },
    ...{ position: text, note: text, id: text, path: text, numbered: fc.boolean(), rawEscapes: fc.boolean() },
  });
  const methods = [
    ...Object.keys(requests).filter((name) => !['closeTab', 'openSample'].includes(name)),
    'constructor',
    '__proto__',
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...methods),
    fc.oneof({ arbitrary: params, weight: 9 }, fc.anything()),
    fc.anything(),
    async (method, given, noise) => {
      connection.receive(noise);
      const { failure } = await ask(method, given);
      expect(failure?.['code'], failure?.['message']).not.toBe('internal');
      connection.reset();
    },
  );
  await fc.assert(property, cases(1500));
  await workspace.close();
});

test('what passes a limit is refused', async () => {
  const { workspace, ask, open } = await start();
  const tab = await open(tools.scratch.sparse('log', limits.copyBytes + 1, [[0, 'text\n']]));
  const view = { kind: 'text', floor: 0 };
  const pattern = literal('x'.repeat(limits.patternChars + 1));
  const refusals = [
    await ask('rows', { tab, view, offset: 0, before: 0, after: limits.pageRows + 1 }),
    await ask('find', { tab, query: { ...EVERY_LINE, all: [pattern] }, from: 0, direction: 1 }),
    await ask('locate', { tab, position: '1'.repeat(limits.positionChars + 1), near: 0 }),
    await ask('putBookmark', { tab, offset: 0, note: 'x'.repeat(limits.noteChars + 1) }),
    await ask('setFormat', { tab, choice: { lineEnding: '#'.repeat(limits.lineEndingChars + 1) } }),
    await ask('copy', { tab, view, range: { start: 0, end: 2 ** 40 }, numbered: false, rawEscapes: false }),
  ];
  expect(refusals.map(({ failure }) => failure['code'])).toEqual([...Array(5).fill('invalid'), 'too-large']);

  const rule = (id) => ({
    edit: { kind: 'putHighlight', rule: { id: String(id), pattern: literal('x'), color: 0, wholeLine: false } },
  });
  for (let id = 0; id < limits.highlightRules; id++) await ask('editSettings', rule(id));
  expect((await ask('editSettings', rule('one more'))).failure['code']).toBe('too-large');
  for (let i = 1; i < limits.tabs; i++) await workspace.openPath(tools.scratch.path(`missing-${i}`));
  await expect(workspace.openPath(tools.scratch.path('one more'))).rejects.toThrow(`at most ${limits.tabs} tabs`);
  await workspace.close();
});

test('the members of a compressed tar share one copy of it, which closes with the last of their tabs', async () => {
  const { workspace, ask } = await start();
  for (const name of 'abc') tools.scratch.file(name, numbered(200_000));
  execSync('tar czf t a b c; echo and other bytes >> t', { cwd: tools.scratch.folder });
  const before = held();
  await workspace.openPath(tools.scratch.path('t'), { noCache: true });
  const [list] = workspace.tabs;
  await expect.poll(() => list.status()).toMatchObject({ phase: 'archive', members: 3, loading: undefined });
  expect(await ask('openMembers', { tab: list.info.id, names: ['/etc/passwd'] })).toHaveProperty('failure');
  await ask('openMembers', { tab: list.info.id, names: ['a', 'b', 'c'] });
  for (const tab of workspace.tabs.slice(1)) {
    workspace.activate(tab);
    await expect.poll(() => tab.isReady).toBe(true);
  }
  await workspace.closeTab(list);
  expect(held().files - before.files).toBe(2);
  expect(await workspace.tabs[2].file.text.lines.lineCount()).toBe(200_000);
  for (const tab of workspace.tabs) await workspace.closeTab(tab);
  await expect.poll(held).toEqual(before);
  await workspace.close();
});

test('a place that has not been unpacked again is not forgotten for the top', async () => {
  const { workspace, open } = await start();
  const path = tools.scratch.file('z', gzipSync(numbered(2_000_000)));
  const visit = async (offset) => {
    const tab = workspace.tab(await open(path));
    if (offset > 0) await tab.file.loaded();
    else tab.setLoading(false);
    await tab.remember(offset, DEFAULT_OPTIONS);
    await workspace.closeTab(tab);
    execSync('rm -rf cache', { cwd: tools.scratch.home });
    return workspace.documents.session.value.files[0].anchor.here.offset;
  };
  expect([await visit(20_000_000), await visit(0)]).toEqual([20_000_000, 20_000_000]);
  await workspace.close();
});
