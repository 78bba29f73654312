import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { numbered } from '../../support/files';
import { START, STYLES } from '../../support/many';
import { flipped } from '../../support/packed';

const fathom = useCommand();
const file = (name: string, content: string | Buffer) => fathom.scratch.file(name, content);
const path = (name: string) => fathom.scratch.path(name);
const at = (second: number, text: string, level = 'INFO') => `${STYLES.utc(START + second * 1000, level, text)}\n`;
/** The last word of each line. */
const words = (out: string) => out.match(/\w+(?=\W*$)/gm)?.join(' ');

test('a rotated set is one text, oldest first, whatever its parts are packed or encoded in', () => {
  file('app.log.10.gz', gzipSync('ten\n'));
  file('app.log.2.gz', gzipSync(iconv.encode('two Müller\r\n', 'utf-16le', { addBOM: true })));
  file('app.log.1', iconv.encode('one Müller, with no ending', 'windows-1252'));
  file('app.log', '\ufefflive Müller\n');
  for (const name of ['app.log.lock', 'app.log2']) file(name, 'no part\n');
  expect(fathom.run(['print', '--rotated', '-nH', 'app.log'])).toEqual({
    status: 0,
    out: 'app.log.10.gz:1:ten\napp.log.2.gz:2:two Müller\napp.log.1:3:one Müller, with no ending\napp.log:4:live Müller\n',
    err: 'fathom: app.log.3 to app.log.9 are missing from the set.\n',
  });
  expect(fathom.run(['search', '--rotated', '-c', 'Müller', 'app.log']).out).toBe('3\n');
  expect(JSON.parse(fathom.run(['info', '--rotated', '--json', 'app.log.1']).out).lines).toBe(4);
});

test('long compressed parts come whole and in order, and the last lines need none of them', () => {
  const parts = [2, 1, 0].map((part) => numbered(120_000, (n) => `part ${part} line ${n}`));
  file('app.log.2.gz', gzipSync(parts[0]));
  file('app.log.1.gz', gzipSync(parts[1]));
  file('app.log', parts[2]);
  expect(fathom.run(['print', '--rotated', '--at', '-1', 'app.log']).out).toBe('part 0 line 120000\n');
  expect(fathom.run(['cache']).out).not.toMatch(/[KM]B/);
  expect(fathom.run(['print', '--rotated', 'app.log']).out === parts.join('')).toBe(true);
  expect(fathom.run(['search', '--no-cache', '--rotated', '-n', 'line 7$', 'app.log']).out).toBe(
    '7:part 2 line 7\n120007:part 1 line 7\n240007:part 0 line 7\n',
  );
  expect(fathom.run(['print', '--no-cache', '--rotated', '--at', '-120001', '--lines', '2', 'app.log']).out).toBe(
    'part 1 line 120000\npart 0 line 1\n',
  );
});

test('dated and numbered parts together go by their own times', () => {
  file('app.log.1', at(1, 'first'));
  file('app.log-20240514', at(2, 'second'));
  file('app.log', at(3, 'third'));
  expect(words(fathom.run(['print', '--rotated', 'app.log']).out)).toBe('first second third');
});

test('a merge goes by instant, keeps traces whole, and gives ties to the earlier argument', () => {
  file('east.log', '2024-05-14T10:00:00+02:00 INFO a\n2024-05-14T10:40:00+02:00 ERROR c\n\tat d\n\tat e');
  file('utc.log', '2024-05-14T08:30:00Z INFO b\n2024-05-14T08:40:00Z INFO f\n');
  file('epoch.jsonl', '{"time":1715676300000,"level":"error","msg":"g"}\n');
  file('empty.log', '');
  const files = ['east.log', 'empty.log', 'utc.log', 'epoch.jsonl'];
  const run = (...args) => fathom.run([...args, '--merge', ...files]);
  expect(run('print')).toMatchObject({ status: 0, err: '' });
  expect(words(run('print').out)).toBe('a b c d e f g');
  expect(words(fathom.run(['print', '--merge', 'utc.log', 'east.log']).out)).toBe('a b f c d e');
  expect(words(run('print', '--level', 'error').out)).toBe('c d e g');
  expect(words(run('print', '--since', '10:35', '--until', '08:40Z').out)).toBe('c d e f');
  expect(words(run('print', '--at', '2024-05-14T08:41:00Z').out)).toBe('g');
  expect(run('search', '-Hn', '-B1', 'INFO f').out).toBe('east.log-5-\tat e\nutc.log:6:2024-05-14T08:40:00Z INFO f\n');
  expect(run('search', '--entries', '-c', 'at e').out).toBe('1\n');
  expect(JSON.parse(run('print', '--json', '--where', 'msg=g').out)).toMatchObject({ file: 'epoch.jsonl', line: 7 });
  expect(run('export', '--out', 'all.log').status).toBe(0);
  expect(readFileSync(path('all.log'), 'utf8')).toBe(run('print').out);
  expect(run('export', '--force', '--out', 'utc.log')).toMatchObject({
    status: 2,
    err: expect.stringContaining('utc.log'),
  });
});

test('what a log leaves unsaid is assumed aloud, and --clock moves its times', () => {
  file('zoned.log', '2024-05-14T10:00:00Z INFO a\n2024-05-14T10:00:04Z INFO c\n');
  file('bare.log', '2024-05-14 10:00:05 INFO b\n');
  file('syslog', 'May 14 10:00:01 host app[1]: b\n');
  file('timeonly.log', '10:00:01 INFO b\n10:00:09 INFO d\n');
  const merged = (...args) => fathom.run(['print', '--merge', 'zoned.log', ...args]);
  expect(merged('bare.log').err).toBe('fathom: bare.log: UTC assumed; --clock can move its times.\n');
  expect(words(merged('bare.log').out)).toBe('a c b');
  expect(words(merged('bare.log', '--clock', 'bare.log=-3s').out)).toBe('a b c');
  expect([words(merged('syslog').out), merged('syslog').err]).toEqual([
    'a b c',
    expect.stringContaining('the year 2024'),
  ]);
  expect([words(merged('timeonly.log').out), merged('timeonly.log').err]).toEqual([
    'a b c d',
    expect.stringContaining('the day 2024-05-14'),
  ]);
});

test('a file that is missing or has no timestamps is named, and the rest is written', () => {
  file('a.log', at(1, 'a'));
  file('notes.txt', 'no time here\n');
  const { status, out, err } = fathom.run(['print', '--merge', 'gone.log', 'a.log', 'notes.txt', './a.log']);
  expect([status, words(out)]).toEqual([2, 'a']);
  expect(err).toMatch(/Cannot open gone.log: no such file.*\n.*notes.txt has no timestamps/);
});

test.each([
  [['print', 'a', 'b'], 'Several FILEs need --merge.'],
  [['print', '--rotated', '-'], 'Standard input has no rotated parts.'],
  [['print', '--clock', 'a=1s', 'a'], '--clock needs --merge.'],
  [['print', '--merge', '--clock', 'b=1s', 'a'], '--clock names b, which is not one of the FILEs.'],
  [['print', '--merge', 'a'], 'Cannot open a: no such file or folder.'],
  [['print', '--newest', '*.none'], 'No file was found for *.none.'],
])('%j is refused with a sentence', (args, sentence) => {
  expect(fathom.run(args)).toEqual({ status: 2, out: '', err: `fathom: ${sentence}\n` });
});

test('a merge takes a folder, an archive, rotated sets and a pipe; a link does not lead out of a folder', () => {
  mkdirSync(path('logs/db'), { recursive: true });
  file('logs/api.log.1.gz', gzipSync(at(1, 'a') + at(3, 'c')));
  file('logs/api.log', at(5, 'e'));
  file('logs/db/db.log', at(2, 'b') + at(4, 'd'));
  file('logs/README', 'words\n');
  symlinkSync(file('secret.log', at(0, 'secret')), path('logs/link.log'));
  symlinkSync(fathom.scratch.folder, path('logs/up'));
  symlinkSync('api.log', path('logs/current.log'));
  const { status, out, err } = fathom.run(['print', '--merge', 'logs']);
  expect([status, words(out), err]).toEqual([0, 'a b c d e', expect.stringContaining('README has no timestamps')]);
  expect(words(fathom.shell('tar czf all.tgz logs/api.log* logs/db; fathom print --merge all.tgz').out)).toBe(
    'a b c d e',
  );
  expect(words(fathom.run(['print', '--merge', '--rotated', 'logs/api.log', '-'], at(4, 'piped')).out)).toBe(
    'a c piped e',
  );
  symlinkSync(path('secret.log'), path('logs/api.log.2'));
  expect(words(fathom.run(['print', '--rotated', 'logs/api.log']).out)).toBe('a c e');
});

test('an encoding that shows only deep in one file is found out in a merge', () => {
  const lines = (word) => numbered(130_000, (n) => at(n, n === 50_000 ? word : 'plain').trim());
  file('legacy.log', iconv.encode(lines('Müller'), 'windows-1252'));
  file('utf8.log', at(0, 'Ошибка'));
  const merge = ['--merge', 'legacy.log', 'utf8.log'];
  expect(fathom.run(['search', '-c', 'Müller', ...merge]).out).toBe('1\n');
  expect(fathom.run(['search', '-n', 'Müller', ...merge]).out).toBe(`50001:${at(50_000, 'Müller')}`);
  expect(fathom.run(['print', ...merge]).out === at(0, 'Ошибка') + lines('Müller')).toBe(true);
});

test('in a large merge, selected lines come in the same order with and without their places', () => {
  const long = `${'x'.repeat(1_200_000)} needle`;
  const log = (file) =>
    numbered(150_000, (n) => {
      const line = at(
        Math.floor(n / 7),
        `f${file} ${n} ${n % 97 === file ? 'needle' : 'hay'} ${'.'.repeat(50)}`,
        n % 89 ? 'INFO' : 'ERROR',
      );
      return n % 89 ? line.trim() : `${line}\tat one\n\tat ${n === 890 ? long : `needle ${n}`}`;
    });
  const merge = ['--merge', ...[0, 1, 2].map((i) => file(`${i}.log`, log(i)))];
  const all = fathom
    .run(['print', '-H', ...merge])
    .out.split('\n')
    .slice(0, -1);
  for (const [args, passes] of [
    [['search', 'needle'], /needle/],
    [['print', '--level', 'error'], /ERROR|\tat/],
  ] as const) {
    const wanted = `${all.filter((line) => passes.test(line)).join('\n')}\n`;
    expect(fathom.run([...args, '-H', ...merge]).out === wanted).toBe(true);
    expect(fathom.run([...args, '-Hn', ...merge]).out.replace(/\.log:\d+:/g, '.log:') === wanted).toBe(true);
  }
});

test('of several copies in the cache, the one that is damaged is made again', () => {
  const log = (name) => numbered(60_000, (n) => at(n, `${name} ${(n * 7919) % 100_003}`).trim());
  const merge = ['--merge', ...['a', 'b'].map((name) => file(`${name}.log.gz`, gzipSync(log(name))))];
  const folder = `${fathom.scratch.home}/cache/unpacked`;
  for (const args of [['print'], ['print', '--at', '60%', '--lines', '30000'], ['search', '-n', '77']]) {
    const sound = fathom.run([...args, ...merge]);
    const [pack, other] = readdirSync(folder).map((name) => `${folder}/${name}`);
    const [good, { ino }] = [readFileSync(pack), statSync(other)];
    writeFileSync(pack, flipped(good, Math.floor(good.length * 0.6)));
    const { out, ...rest } = fathom.run([...args, ...merge]);
    expect([out === sound.out, rest]).toEqual([true, { status: 0, err: '' }]);
    expect([readFileSync(pack).equals(good), statSync(other).ino]).toEqual([true, ino]);
  }
});

test('six hundred files merge within a limit of 256 open ones, and more than the most are refused', () => {
  mkdirSync(path('logs'));
  for (let i = 0; i < 600; i++) {
    const text = at(600 - i, `f${i}`) + at(1200 - i, `g${i}`);
    file(`logs/${i}.log`, i % 7 ? text : gzipSync(text));
  }
  const { status, out, err } = fathom.shell('ulimit -n 256; fathom print --merge logs/*');
  const names = (letter) => Array.from({ length: 600 }, (_, i) => `${letter}${599 - i}`);
  expect([status, err, words(out)]).toEqual([0, '', [...names('f'), ...names('g')].join(' ')]);
  for (let i = 600; i <= 1000; i++) file(`logs/${i}.log`, '');
  expect(fathom.run(['print', '--merge', 'logs']).err).toBe(
    'fathom: That is 1,001 files, and at most 1,000 can be shown as one.\n',
  );
});

test('a followed merge gives each new line once, through a rotation, a truncation and a file that comes later', async () => {
  const [a, b] = [file('a.log', at(1, 'one')), file('b.log', at(2, 'two') + at(3, 'three').slice(0, 30))];
  const running = fathom.start(['print', '--merge', '-f', 'a.log', 'b.log', 'c.log']);
  const sees = (text: string) => expect.poll(() => words(running.out)).toBe(text);
  await sees('one two');
  appendFileSync(b, at(3, 'three').slice(30));
  await sees('one two three');
  appendFileSync(a, at(0, 'late'));
  await sees('one two three late');
  renameSync(a, `${a}.1`);
  appendFileSync(`${a}.1`, at(4, 'last').trim());
  writeFileSync(a, at(5, 'rotated'));
  await sees('one two three late last rotated');
  writeFileSync(b, at(6, 'cut'));
  await sees('one two three late last rotated cut');
  file('c.log', iconv.encode(at(7, 'wide'), 'utf-16le', { addBOM: true }));
  await sees('one two three late last rotated cut wide');
  appendFileSync(path('c.log'), iconv.encode(at(8, 'wider'), 'utf-16le'));
  await sees('one two three late last rotated cut wide wider');
});

test('a followed set goes on through rotation, and lets go of a part that is deleted', async () => {
  file('app.log.1', 'one\n');
  const live = file('app.log', 'two\n');
  const running = fathom.start(['print', '--rotated', '-fn', 'app.log']);
  await expect.poll(() => running.out).toBe('1:one\n2:two\n');
  renameSync(`${live}.1`, `${live}.2`);
  renameSync(live, `${live}.1`);
  writeFileSync(live, 'three\n');
  await expect.poll(() => running.out).toBe('1:one\n2:two\n3:three\n');
  rmSync(`${live}.2`);
  const fds = `/proc/${running.child.pid}/fd`;
  const linkOf = (fd) => {
    try {
      return readlinkSync(`${fds}/${fd}`);
    } catch {
      return '';
    }
  };
  await expect.poll(() => readdirSync(fds).map(linkOf).join()).not.toContain('(deleted)');
  appendFileSync(live, 'four\n');
  await expect.poll(() => words(running.out)).toBe('one two three four');
});

test.each([[[]], [['--merge', 'b.log']]])(
  'a follower of a set that is copied and truncated goes on in the copy, also when it is behind (%j)',
  async (more) => {
    const lines = (round, count) => numbered(count, (n) => at(round * 1e5 + n, `r${round}n${n}`).trim());
    let written = lines(0, 60_000);
    const live = file('a.log', written);
    file('b.log', at(0, 'b'));
    const running = fathom.start(['print', '--rotated', '-f', 'a.log', ...more]);
    await once(running.child.stdout, 'data');
    running.child.stdout.pause();
    for (const round of [1, 2, 3]) {
      appendFileSync(live, lines(round, 500));
      for (const n of [2, 1]) if (n < round) renameSync(`${live}.${n}`, `${live}.${n + 1}`);
      copyFileSync(live, `${live}.1`);
      writeFileSync(live, at(round * 1e5 + 999, `new${round}`));
      written += lines(round, 500) + at(round * 1e5 + 999, `new${round}`);
      await expect.poll(() => running.err.match(/was truncated|was rewritten/g)?.length ?? 0).toBeGreaterThan(0);
      running.child.stdout.resume();
      await expect.poll(() => running.out.endsWith(`new${round}\n`)).toBe(true);
    }
    expect(running.out.replace(at(0, 'b'), '') === written).toBe(true);
  },
);

test('sets are found in an archive, are searched once however many parts are named, and -l names the parts', () => {
  file('e.log.1', at(1, 'old'));
  file('e.log', at(2, 'new'));
  fathom.shell('tar czf x.tgz e.log e.log.1; cp x.tgz y.tgz');
  expect(words(fathom.run(['print', '--rotated', 'x.tgz', '--member', 'e.log']).out)).toBe('old new');
  expect(fathom.run(['print', '--rotated', 'x.tgz'])).toMatchObject({
    status: 2,
    err: expect.stringContaining('--member'),
  });
  expect(fathom.run(['search', '-l', 'old', '--merge', 'x.tgz', 'y.tgz']).out).toBe('x.tgz/e.log.1\ny.tgz/e.log.1\n');
  expect(fathom.run(['search', '-L', 'old', '--rotated', 'e.log']).out).toBe('e.log\n');
  expect(words(fathom.run(['search', 'INFO', '--rotated', 'e.log', 'e.log.1']).out)).toBe('old new');
});

test('--newest takes the newest match, and when following moves on to newer ones', async () => {
  mkdirSync(path('logs'));
  utimesSync(file('logs/app-b.log', 'old\n'), 1000, 1000);
  const current = file('logs/app-a.log', 'current\n');
  file('logs/other.txt', 'other\n');
  expect(fathom.run(['print', '--newest', 'logs/app-*.log']).out).toBe('current\n');
  rmSync(path('logs/other.txt'));
  const running = fathom.start(['print', '--newest', '-f', 'logs']);
  await expect.poll(() => running.out).toBe('current\n');
  appendFileSync(current, 'last\n');
  file('logs/app-b.log.gz', gzipSync('old\n'));
  const next = file('logs/app-c.log', 'next\n');
  await expect.poll(() => running.out).toBe('current\nlast\nnext\n');
  appendFileSync(next, 'more\n');
  await expect.poll(() => running.out).toBe('current\nlast\nnext\nmore\n');
});
