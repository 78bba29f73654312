import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { literal } from '#shared/search/pattern';
import { EVERY_LINE } from '#shared/api/query';
import { stageCommand } from '../../build/command-folder';
import { BIN, ROOT, numbered } from '../support/files';
import { NODE, useWindows, windowsPath } from '../support/windows';

const windows = useWindows();
const ok = (out) => ({ status: 0, out, err: '' });
const run = (...args) => windows.fathom(args).exit;

/** A log under a name as people on Windows have them. Returns its Windows path. */
function log(content: string | Buffer, name = 'app.log') {
  mkdirSync(windows.scratch.path('Program Data ü 日本'), { recursive: true });
  return windowsPath(windows.scratch.file(`Program Data ü 日本/${name}`, content));
}

test('this is Node for Windows', async () => {
  expect(await windows.node('console.log(process.platform, path.sep)').exit).toEqual(ok('win32 \\\n'));
});

test('print takes every way of writing a path, UTF-16, a gzip and standard input', async () => {
  const path = log(Buffer.from('\ufeffeins\r\nzwö\r\n', 'utf16le'));
  for (const name of [path, path.replaceAll('\\', '/'), `\\\\?\\${path}`, '.\\Program Data ü 日本\\APP.LOG'])
    expect(await run('print', name, '-n'), name).toEqual(ok('1:eins\n2:zwö\n'));
  expect(await run('print', log(gzipSync(numbered(100_000)), 'app.gz'), '--at', '-1')).toEqual(ok('line 100000\n'));
  expect(await windows.fathom(['print', '-'], 'a\r\nb').exit).toEqual(ok('a\nb\n'));
  expect(readdirSync(join(windows.scratch.home, 'cache/spool'))).toEqual([]);
  expect(await run('print', 'C:\\no such\\app.log')).toEqual({
    status: 2,
    out: '',
    err: 'fathom: Cannot open C:\\no such\\app.log: no such file or folder.\n',
  });
});

test('a rotated set, a merge of a folder and the newest match are found by Windows paths, and read by workers', async () => {
  const lines = (from) =>
    numbered(200_000, (n) => `${new Date(Date.UTC(2024, 4, 1) + (2 * n + from) * 1000).toISOString()} INFO ${from}`);
  log(gzipSync(lines(0)), 'app.log.1.gz');
  const path = log(lines(1));
  const folder = path.slice(0, path.lastIndexOf('\\'));
  expect(await run('search', '-c', 'INFO', '--rotated', path)).toEqual(ok('400000\n'));
  const { out } = await run('print', '--merge', folder);
  expect(out.replace(/.* |\n/g, '') === '01'.repeat(200_000)).toBe(true);
  expect((await run('print', '--newest', `${folder}\\*.LOG`, '-H', '--lines', '1')).out).toContain('app.log:2024');
});

test('a gzip is unpacked into the cache while its file there is open, and read from it by workers', async () => {
  const path = log(gzipSync(numbered(4_000_000)), 'app.gz');
  for (let round = 0; round < 2; round++) {
    expect(await run('search', '-c', '77$', path)).toEqual(ok('40000\n'));
    expect(readdirSync(join(windows.scratch.home, 'cache/unpacked'))).toEqual([expect.stringMatching(/\.pack$/)]);
  }
  expect(await run('cache', 'clear')).toMatchObject({ status: 0, err: '' });
  expect(readdirSync(join(windows.scratch.home, 'cache/unpacked'))).toEqual([]);
});

test('info and search scan on workers, and the index is kept', async () => {
  const path = log(numbered(1_000_000).replaceAll('\n', '\r\n'));
  for (let round = 0; round < 2; round++) {
    expect(JSON.parse((await run('info', path, '--json')).out)).toMatchObject({ lines: 1_000_000, lineEnding: 'crlf' });
    expect(readdirSync(join(windows.scratch.home, 'cache/index'))).toEqual([expect.stringMatching(/\.index$/)]);
  }
  expect(await run('search', '-c', '77$', path)).toEqual(ok('10000\n'));
  expect(await run('search', '-n', '-A1', '^line 9{6}$', path)).toEqual(
    ok('999999:line 999999\n1000000-line 1000000\n'),
  );
  expect(await run('search', 'absent', path)).toEqual({ status: 1, out: '', err: '' });
});

test('each worker reads through a handle of its own, and gives it up when it is idle', async () => {
  const path = log(numbered(3_000_000));
  // Each worker notes the descriptors that it opens, reads from and closes.
  const spy = `const fs = require('fs'), { threadId } = require('worker_threads'), seen = new Set();
    const notes = threadId && fs.openSync('calls-' + threadId, 'a');
    for (const name of threadId ? ['openSync', 'readSync', 'closeSync'] : []) {
      const call = fs[name];
      fs[name] = (first, ...rest) => {
        const result = call(first, ...rest), note = name + ' ' + (name === 'openSync' ? result : first) + '\\n';
        if (name !== 'readSync' || !seen.has(note)) fs.writeSync(notes, note);
        seen.add(note);
        return result;
      };
    }`;
  const args = ['-r', windowsPath(windows.scratch.file('spy.cjs', spy)), windowsPath(BIN)];
  const follower = windows.start(NODE, [...args, 'search', 'line 3000000', path, '--follow', '--at', '1']);
  await expect.poll(follower.out).toBe('line 3000000\n');
  const calls = () =>
    readdirSync(windows.scratch.folder)
      .filter((name) => name.startsWith('calls-'))
      .map((name) => readFileSync(windows.scratch.path(name), 'utf8'))
      .filter(Boolean);
  const ownHandle = expect.stringMatching(/^openSync (\d+)\nreadSync \1\ncloseSync \1\n/);
  await expect.poll(calls).toEqual(Array(Math.max(1, calls().length)).fill(ownHandle));
});

test('a file is searched on after another has taken its name', async () => {
  const path = log(`${numbered(200_000)}old\n`);
  const { ask } = await serve(path);
  const script = `const log = ${JSON.stringify(path)}; fs.renameSync(log, log + '.1'); fs.copyFileSync(log + '.1', log);
    fs.writeSync(fs.openSync(log, 'r+'), 'old\\n', 0);`;
  expect(await windows.node(script).exit).toEqual(ok(''));
  const query = { ...EVERY_LINE, all: [literal('old')] };
  expect((await ask('ordinal', { tab: 1, query, offset: numbered(200_000).length })).result).toBe(1);
});

test('export converts, splits and replaces, but never its source under any spelling', async () => {
  const path = log('aaa\nbbb\nccc\n');
  const read = (name) => readFileSync(windows.scratch.path(name), 'utf8');
  windows.scratch.file('out.log', 'old');
  const out = windowsPath(windows.scratch.path('out.log'));
  expect(await run('export', path, '--out', out, '--force', '--to-line-ending', 'crlf')).toEqual(ok(''));
  expect(read('out.log')).toBe('aaa\r\nbbb\r\nccc\r\n');
  expect(await run('export', path, '--out', '.\\part.log', '--split', '9')).toEqual(ok(''));
  expect(['part.0001.log', 'part.0002.log'].map(read)).toEqual(['aaa\nbbb\n', 'ccc\n']);
  const refused = await run('export', path, '--out', path.replace('app.log', 'APP.LOG'), '--force', '--to', '1');
  expect(refused).toMatchObject({ status: 2, err: expect.stringContaining('it is the source file') });
  expect(read('Program Data ü 日本/app.log')).toBe('aaa\nbbb\nccc\n');
});

test('following loses no line through rotations by rename, and goes on after a truncation', async () => {
  const path = log('first\n');
  const follower = windows.fathom(['print', path, '--follow']);
  await expect.poll(follower.out).toBe('first\n');
  const writer = windows.node(`const log = ${JSON.stringify(path)};
    let fd = fs.openSync(log, 'a');
    for (let n = 1; n <= 1000; n++) {
      fs.writeSync(fd, 'line ' + n + '\\r\\n');
      if (n % 250 === 0 && n < 1000) fs.renameSync(log, log + '.' + n), fs.writeFileSync(log, '');
      if (n % 250 === 5 && n > 5) fs.closeSync(fd), (fd = fs.openSync(log, 'a')), sleep(1000);
    }`);
  expect(await writer.exit).toEqual(ok(''));
  await expect.poll(follower.out).toBe(`first\n${numbered(1000)}`);
  expect(follower.err().match(/was replaced by a new file/g)).toHaveLength(3);
  await windows.node(`fs.writeFileSync(${JSON.stringify(path)}, 'afresh\\n')`).exit;
  await expect.poll(follower.out).toBe(`first\n${numbered(1000)}afresh\n`);
});

test('a file is followed by its short name', async () => {
  mkdirSync(windows.scratch.path('a long folder name'));
  windows.scratch.file('a long folder name/app.log', 'first\n');
  windows.scratch.file('short.cmd', '@for %%I in ("a long folder name\\app.log") do @echo %%~sI\r\n');
  const path = (await windows.start('cmd', ['/c', 'short.cmd']).exit).out.trim();
  expect(path).toContain('~');
  const follower = windows.fathom(['print', path, '--follow']);
  await expect.poll(follower.out).toBe('first\n');
  await windows.node(`fs.appendFileSync('a long folder name/app.log', 'second\\n')`).exit;
  await expect.poll(follower.out).toBe('first\nsecond\n');
  expect(follower.err()).toBe('');
});

test('a file that another process holds locked is waited for', async () => {
  const path = log('locked away\n');
  const EXCLUSIVE = 0x10000000;
  const holder = windows.node(`fs.openSync(${JSON.stringify(path)}, fs.constants.O_RDWR | ${EXCLUSIVE});
    console.log('held');
    while (!fs.existsSync('release')) sleep(20);`);
  await expect.poll(holder.out).toBe('held\n');
  const reader = windows.fathom(['print', path]);
  await expect.poll(reader.err).toBe(`fathom: ${path} is in use, waiting for it.\n`);
  windows.scratch.file('release', '');
  expect(await reader.exit).toMatchObject({ status: 0, out: 'locked away\n' });
});

test('an open file blocks a rename over it, until it is closed', async () => {
  const path = log('first\n');
  const follower = windows.fathom(['print', path, '--follow', '--lines', '2']);
  await expect.poll(follower.out).toBe('first\n');
  const replace = async () => {
    const script = `fs.writeFileSync('new', ''); try { fs.renameSync('new', ${JSON.stringify(path)}) } catch (e) { console.log(e.code) }`;
    return (await windows.node(script).exit).out;
  };
  expect(await replace()).toBe('EPERM\n');
  await windows.node(`fs.appendFileSync(${JSON.stringify(path)}, 'last\\n')`).exit;
  await follower.exit;
  expect(await replace()).toBe('');
});

async function serve(path: string) {
  const server = windows.fathom(['serve', '--no-open', path]);
  await expect.poll(server.out).toMatch(/\n/);
  const url = new URL(server.out().trim());
  const socket = new WebSocket(`ws://${url.host}${url.pathname}api`, { origin: url.origin }).on(
    'error',
    () => undefined,
  );
  await once(socket, 'open');
  const waiting = new Map();
  socket.on('message', (data) => waiting.get(JSON.parse(String(data)).id)(JSON.parse(String(data))));
  /** The first answer to a call. */
  const ask = (method, params = {}) =>
    new Promise<Record<string, never>>((answer) => {
      socket.send(JSON.stringify({ id: waiting.size, method, params }));
      waiting.set(waiting.size, answer);
    });
  await expect.poll(async () => (await ask('watchTab', { tab: 1 })).update['phase']).toBe('ready');
  return { url, ask };
}

test('serve gives the page and the rows, and two of them keep each other’s changes to the stores', async () => {
  cpSync(join(ROOT, 'test/fixtures/stored-v1'), windows.scratch.home, { recursive: true });
  const stored = (name) => JSON.parse(readFileSync(join(windows.scratch.home, name), 'utf8')).data;
  const [highlights, bookmarks] = [stored('settings.json').highlights, stored('bookmarks.json')];
  const path = log(numbered(100));
  const [one, other] = [await serve(path), await serve(path)];
  expect(await (await fetch(one.url)).text()).toContain('<title>Fathom</title>');
  expect((await one.ask('watchWorkspace')).update).toMatchObject({
    platform: 'win32',
    tabs: [{ name: 'app.log', path }],
  });
  const page = await one.ask('rows', { tab: 1, view: { kind: 'text', floor: 0 }, offset: 7, before: 0, after: 1 });
  expect(page.result).toMatchObject({ rows: [{ text: 'line 2', line: 2 }] });

  await one.ask('editSettings', { edit: { kind: 'zoom', cellWidth: 17 } });
  await other.ask('editSettings', { edit: { kind: 'theme', theme: 'light' } });
  await one.ask('putBookmark', { tab: 1, offset: 7, note: 'here' });
  await expect.poll(() => stored('settings.json')).toMatchObject({ cellWidth: 17, theme: 'light', highlights });
  await expect.poll(() => stored('bookmarks.json')).toMatchObject([...bookmarks, { path, note: 'here' }]);
  expect((await (await serve(path)).ask('bookmarks', { tab: 1 })).result).toMatchObject([{ offset: 7, stale: false }]);
});

test('the installer’s fathom.exe is the whole command, and no shell reads its arguments', async () => {
  const folder = windows.scratch.path('command');
  await stageCommand(folder, 'win32', NODE, (args, cwd) => windows.start(NODE, args, { cwd }).exit);
  const exe = (...args) => windows.start(join(folder, 'bin/fathom.exe'), args).exit;
  const path = log(`${numbered(500_000)}ERROR one\nWARN two\n`, 'a&b %PATH%.log');
  expect(await exe('search', 'ERROR|WARN', path)).toEqual(ok('ERROR one\nWARN two\n'));
  expect((await exe('--help')).out).toContain('Usage: fathom');
}, 180_000);
