import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { version } from '../../../package.json';
import { useCommand } from '../../support/command';
import { numbered } from '../../support/files';

const fathom = useCommand();
const ok = (out) => ({ status: 0, out, err: '' });

test('--version and --help', () => {
  expect(fathom.run(['--version'])).toEqual(ok(`${version}\n`));
  for (const command of ['serve', 'print', 'info', 'search', 'export', 'desktop']) {
    expect(fathom.run(['--help']).out).toContain(command);
    expect(fathom.run([command, '--help']).out).toContain(`Usage: fathom ${command}`);
  }
});

test.each([
  [['print', 'missing'], 'Cannot open missing: no such file or folder.'],
  [['info', 'folder'], 'Cannot open folder: it is a folder, not a file.'],
  [['print', 'a', '--at', 'abc%'], '"abc%" is not a percentage'],
  [['print', 'a', '--at', '101%'], 'is not between 0% and 100%'],
  [['print', 'a', '--at', '10:03'], 'timestamps'],
  [['print', 'a', '--lines', 'x'], 'whole number'],
  [['print', 'a', '--encoding', 'iso-2022-jp'], 'iso-2022-jp cannot be read from the middle'],
  [['print', 'a', '--nope'], "unknown option '--nope'"],
  [['print', 'a.zip'], 'zip'],
  [['search', 'a)', 'a'], "unmatched ')'"],
  [['search', '(a+)+\\1$', 'slow'], 'too slow'],
  [['search', '[[:digit:]]', 'a'], 'JavaScript regex'],
  [['export', 'a', '--out', '-'], '--out takes a file'],
  [['serve', 'missing'], 'no such file'],
  [['export', 'a', '--out', 'a', '--force'], 'it is the source file'],
  [['export', 'a', '--out', 'link', '--force'], 'it is the source file'],
  [['export', 'a', '--out', 'slow'], '--force'],
])('%j fails with one sentence', (args, cause) => {
  const { scratch } = fathom;
  mkdirSync(scratch.path('folder'));
  symlinkSync(scratch.file('a', 'a\n'), scratch.path('link'));
  scratch.file('a.zip', 'PK\x03\x04\x14\0\0\0\x08\0rest');
  scratch.file('slow', `${'a'.repeat(50)}!\n`);
  const { status, out, err } = fathom.run(args);
  expect({ status, out }).toEqual({ status: 2, out: '' });
  expect(err).toMatch(/^fathom: .*\n$/);
  expect(err).toContain(cause);
  expect(readFileSync(scratch.path('a'), 'utf8')).toBe('a\n');
});

describe('print', () => {
  test.each([
    ['a\nb\nc\n', ['--at', '-2'], 'b\nc\n'],
    ['a\nb\nc\n', ['--at', '-10'], 'a\nb\nc\n'],
    ['a\nb\nc', ['--at', '99', '-n'], '3:c\n'],
    ['a\nb\nc\n', ['--at', '100%'], 'c\n'],
    ['a\nb\nc\n', ['--at', '@3', '--lines', '1', '-n'], '2:b\n'],
    ['a\r\r\nb', [], 'a\r\nb\n'],
    ['a\rb\rc', [], 'a\nb\nc\n'],
    ['a######b', ['--line-ending', '#####'], 'a\n#b\n'],
    ['HDRaabbc', ['--record-size', '2', '--header-size', '3', '-n'], '1:aa\n2:bb\n3:c\n'],
    ['\x1b[31mred\x1b[0m\x1b[2J\n', [], '\x1b[31mred\x1b[0m\x1b[2J\n'],
    [
      '10 2024-05-01 10:00:00 a\n2024-05-01 10:05:00 b\n2024-05-01 10:10:00 c\n',
      ['--at', '10:03', '--lines', '1'],
      '2024-05-01 10:05:00 b\n',
    ],
    ['2024-05-01 09:00:00 a\n2024-05-01 09:08:00 b\n', ['--at', '23:00'], '2024-05-01 09:08:00 b\n'],
    ['2024-05-01 09:00:00 a\n2024-05-03 09:08:00 b\n', ['--at', '05-02 10:00:00'], '2024-05-03 09:08:00 b\n'],
    ['Nov  3 09:00:00 a\nNov  3 09:47:02 b\n', ['--at', 'Nov  3 09:47:02'], 'Nov  3 09:47:02 b\n'],
    ['13/04/2024 09:00:00 a\n01/05/2024 09:00:00 b\n', ['--at', '01/05/2024 08:00'], '01/05/2024 09:00:00 b\n'],
    ['', [], ''],
  ])('%j with %j', (content, args, expected) => {
    expect(fathom.run(['print', fathom.scratch.file('f', content), ...args])).toEqual(ok(expected));
  });

  test('UTF-16, a gzip of several members, standard input, a named pipe and /proc give their text', () => {
    const { scratch } = fathom;
    expect(fathom.run(['print', scratch.file('u', iconv.encode('é\r\n日本\r\n', 'utf-16be'))])).toEqual(
      ok('é\n日本\n'),
    );
    const members = Buffer.concat([gzipSync('a\n'), gzipSync('b\n')]);
    expect(fathom.run(['print', scratch.file('z', members), '--at', '-1'])).toEqual(ok('b\n'));
    expect(fathom.run(['print', '-', '-n'], members)).toEqual(ok('1:a\n2:b\n'));
    expect(fathom.shell('mkfifo p; (sleep 0.3; echo piped > p) & fathom print p')).toEqual(ok('piped\n'));
    expect(fathom.run(['print', '/proc/self/status']).out).toMatch(/^Name:/);
    expect(readdirSync(`${scratch.home}/cache/spool`)).toEqual([]);
  });

  test('a gzip that is cut off gives what it has, and then an error', () => {
    const whole = gzipSync(numbered(100_000));
    const { status, out, err } = fathom.run(['print', fathom.scratch.file('z', whole.subarray(0, whole.length / 2))]);
    expect(out).toContain(numbered(40_000));
    expect({ status, err }).toEqual({ status: 2, err: expect.stringContaining('cut off') });
  });

  test('it ends quietly when its reader leaves', () => {
    fathom.scratch.file('f', numbered(500_000));
    expect(fathom.shell('fathom print f | head -1')).toEqual(ok('line 1\n'));
    expect(fathom.shell('fathom search line f | head -1')).toEqual(ok('line 1\n'));
  });

  test('a person at a terminal is told of a guessed encoding', () => {
    fathom.scratch.file('f', Buffer.from('café crème\n', 'latin1'));
    const { out } = fathom.shell('export -f fathom; SHELL=bash script -qc "fathom print f" /dev/null');
    expect(out).toBe('fathom: Reading f as windows-1252, which is a guess; --encoding sets another.\r\ncafé crème\r\n');
  });

  test('on a terminal it lets only colours through', () => {
    fathom.scratch.file('f', '\x1b[31mred\x1b[0m\x1b]0;title\x07\x1b[2J\x01\n');
    const { out } = fathom.shell('export -f fathom; SHELL=bash script -qc "fathom print f" /dev/null');
    expect(out).toBe('\x1b[31mred\x1b[0m␁\x1b[0m\r\n');
  });
});

test.each([
  ['a\nb', [], { size: 3, encoding: 'utf-8', lineEnding: 'lf', lines: 2, endsWithLineEnding: false }],
  ['a\nb\n', [], { lines: 2, endsWithLineEnding: true }],
  ['\ufeff', [], { size: 3, lines: 0 }],
  ['a\nb\r\nc\r\n', ['--line-ending', 'crlf'], { lineEnding: 'crlf', lines: 2 }],
  [gzipSync(numbered(300_000)), [], { lines: 300_000 }],
])('info, case %#', (content, args, expected) => {
  expect(JSON.parse(fathom.run(['info', fathom.scratch.file('f', content), '--json', ...args]).out)).toMatchObject(
    expected,
  );
});

test.each([
  '77',
  '-c 7.7',
  '-n -i "LINE 1234"',
  '-F .',
  '-w -n 77',
  '-v -c 1',
  '-v -n -m 5 1',
  '-n -m 3 -A 2 55',
  '-n -B 3 "000$"',
  '-C 1 "99[0-2]$"',
  '-c -m 7 line',
  '"^line (5|500|50000)$"',
  '-c absent',
])('search %s agrees with grep', (args) => {
  fathom.scratch.file('f', numbered(120_000));
  const digest = ({ status, out, err }) => [
    status,
    out.slice(0, 200),
    createHash('md5').update(out).digest('hex'),
    err,
  ];
  expect(digest(fathom.shell(`fathom search ${args} f`))).toEqual(
    digest(fathom.shell(`grep ${args.includes('-F') ? '' : '-E'} ${args} f`)),
  );
});

describe('export', () => {
  test.each([
    ['0123456789', ['--bytes', '3:4'], '3456'],
    ['a\r\nb\r\nc\r\nd', ['--from', '2', '--to', '3'], 'b\r\nc\r\n'],
    ['<rec\r\nords\r\n/>', ['--unwrap', '4'], '<records/>'],
    [
      '\x1b[1mcat\x01\r\n',
      ['--replace', 'cat', '-tiger', '--strip-ansi', '--strip-controls', '--to-line-ending', 'lf'],
      '-tiger\n',
    ],
  ])('%j with %j', (content, args, expected) => {
    expect(fathom.run(['export', fathom.scratch.file('f', content), '--out', 'o', ...args])).toEqual(ok(''));
    expect(readFileSync(fathom.scratch.path('o'), 'utf8')).toBe(expected);
  });

  test('parts are cut at line ends', () => {
    expect(
      fathom.run(['export', fathom.scratch.file('f', 'aaa\nbbb\nccc\n'), '--out', 'o.log', '--split', '9']),
    ).toEqual(ok(''));
    expect(['o.0001.log', 'o.0002.log'].map((name) => readFileSync(fathom.scratch.path(name), 'utf8'))).toEqual([
      'aaa\nbbb\n',
      'ccc\n',
    ]);
  });

  test('each part of UTF-16 starts with the BOM', () => {
    fathom.scratch.file('f', Buffer.from('\ufeff日本\n語学\n', 'utf16le'));
    expect(fathom.run(['export', 'f', '--out', 'o', '--split', '8'])).toEqual(ok(''));
    expect(['o.0001', 'o.0002'].map((name) => readFileSync(fathom.scratch.path(name), 'utf16le'))).toEqual([
      '\ufeff日本\n',
      '\ufeff語学\n',
    ]);
  });

  test('a character that the encoding lacks names its line, and a disk that fills leaves the old target', () => {
    fathom.scratch.file('f', `${numbered(100_000)}日本\n`);
    fathom.scratch.file('o', 'old');
    expect(fathom.run(['export', 'f', '--out', 'o', '--force', '--to-encoding', 'latin1']).err).toMatch(
      /line 100,?001/i,
    );
    expect(fathom.shell("trap '' XFSZ; ulimit -f 100; fathom export f --out o --force").err).toContain(
      'too large for the disk',
    );
    expect(readFileSync(fathom.scratch.path('o'), 'utf8')).toBe('old');
    expect(readdirSync(fathom.scratch.folder).filter((name) => name !== 'home')).toEqual(['f', 'o']);
  });

  test.each([
    ['an interrupt', (running) => running.child.kill('SIGINT'), 'cancelled'],
    ['a truncation of the source', () => fathom.scratch.file('big', ''), 'truncated'],
  ])('%s leaves no output', async (_, disturb, cause) => {
    fathom.scratch.sparse('big', 20 * 2 ** 30, [[0, 'text\n']]);
    const running = fathom.start(['export', 'big', '--out', 'o']);
    const others = () => readdirSync(fathom.scratch.folder).filter((name) => !['big', 'home'].includes(name));
    await expect.poll(others).toHaveLength(1);
    disturb(running);
    expect(await running.exit).toEqual([2, null]);
    expect(running.err).toContain(cause);
    expect(others()).toEqual([]);
    expect(existsSync(fathom.scratch.path('o'))).toBe(false);
  });
});
