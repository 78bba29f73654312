import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { useCommand } from '../../support/command';
import { seededRandom } from '../../support/random';

const tools = useCommand();

function log(seed: number, lines: number) {
  const { pick, between } = seededRandom(seed);
  const word = () =>
    pick('INFO', 'INFO', 'INFO', 'disk', 'Disk', 'diskette', 'café', 'a.b', `id=${between(1, 99)}`, '');
  const line = () => (between(1, 400) === 1 ? 'error here' : Array.from({ length: between(0, 6) }, word).join(' '));
  return Array.from({ length: lines }, line).join('\n');
}

/** Digests, since a difference between megabytes is of no use in a report. */
function both(line: string) {
  const run = (program) => {
    const { out } = tools.shell(
      `export LC_ALL=C.UTF-8; { ${line.replace('GREP', program)}; } 2>err | cksum; echo $?; wc -l <err`,
    );
    return out;
  };
  return [run('fathom search'), run('grep -E')];
}

describe('search writes what GNU grep writes, and ends as it does', () => {
  const big = Buffer.from(log(1, 200_000));
  const long = Buffer.from(`a error\n${'id=1 café disk '.repeat(200_000)}\nlast disk\n`);
  beforeEach(() => {
    mkdirSync(join(tools.scratch.folder, 'dir/sub'), { recursive: true });
    tools.scratch.file('big', big);
    tools.scratch.file('small', `${log(2, 900)}\n`);
    tools.scratch.file('none', 'quiet\n');
    tools.scratch.file('empty', '');
    tools.scratch.file('long', long);
    tools.scratch.file('dir/a', 'disk a\n');
    tools.scratch.file('dir/sub/b', 'disk b\nother\n');
    symlinkSync('../small', join(tools.scratch.folder, 'dir/link'));
  });

  test.each([
    'GREP INFO big',
    'GREP -vnb INFO big',
    'GREP -n -C2 error big small none',
    'GREP -C0 error big',
    'GREP -b -B 30000 -m1 "^INFO INFO INFO INFO INFO INFO$" big',
    'GREP -n -A3 -m 2000 disk big small',
    'GREP -Hn error small',
    'GREP -H --no-filename error small big',
    'GREP --no-filename -H error small',
    'GREP -c disk big none empty',
    'GREP -c -m5 -v disk big none',
    'GREP -l error big none empty small',
    'GREP -L error big none empty small',
    'GREP -L error none',
    'GREP -lv quiet none small',
    'GREP -L -l -c error none small',
    'GREP -onb "id=[0-9]+|café" big long',
    'GREP -o -m3 -C1 "disk" small',
    'GREP -ov disk small',
    'GREP -o -e disk -e diskette -e "x*" small',
    'GREP -nb -C1 "id=1 caf|error" long',
    'GREP -x -e "" -e disk -c big',
    'GREP -xi "disk|café" small',
    'GREP -iw -e disk -e -x small',
    'GREP -c -e "(I)NFO \\1" -e "(d)isk \\1" big',
    'GREP -q error missing big',
    'GREP -q nothing big',
    'GREP error missing small',
    'GREP -s error missing small dir',
    'GREP -a --line-buffered error small',
    'GREP --color=always -nb -C1 -i "disk|err" small none',
    'GREP --colour=always -o "id=[0-9]" small small',
    'GREP --color=always -c disk small none',
    'GREP --color=always -l disk small none',
    'GREP --color disk small',
    'GREP -rn disk dir | sort',
    'GREP -r disk dir/ none | sort',
    'GREP -r disk dir/a',
    'cd dir && GREP -rc disk | sort',
    'GREP -n error <big',
    'cat small | GREP -Hc error - none',
    'cat big big big big big big big | GREP -nb -C3 error',
    'GREP -n error <(cat big) | cat',
    '{ echo disk; sleep 1; echo more; echo rest; } | GREP -m1 -A1 disk',
    'GREP -c "$(seq -f id=%g. 1000 -1 7)" big',
    'GREP disk <dir',
    'yes | GREP -m2 y; true',
  ])('%s', (line) => {
    const [own, grep] = both(line);
    expect(own).toBe(grep);
  });
});

describe('a pipe', () => {
  test('is searched with no file on disk, however much comes', () => {
    // No file can grow past a kilobyte.
    const { out, err } = tools.shell('ulimit -f 1; seq 6000000 | fathom search -n -B1 "^5999999$"');
    expect([out, err]).toEqual(['5999998-5999998\n5999999:5999999\n', '']);
  });

  test('may have a line, or context, that is larger than what is kept in memory', () => {
    const input = '{ echo a; head -c 40000000 /dev/zero | tr "\\0" x; echo y; seq 5000000; }';
    expect(new Set(both(`${input} | GREP -nb "x+y"`)).size).toBe(1);
    // grep is slow to keep so much context, so it only numbers the lines here.
    expect(tools.shell(`${input} | fathom search -n -B 4000000 "^5000000$" | cksum`)).toEqual(
      tools.shell(`{ ${input} | grep -n '' | tail -n 4000001 | head -n -1 | tr : -; echo 5000002:5000000; } | cksum`),
    );
    expect(readdirSync(tools.scratch.home, { recursive: true }).filter((name) => name.includes('.spool'))).toEqual([]);
  });

  test('turns out to be in another encoding long after its start has gone', () => {
    const { out } = tools.shell('{ seq 5000000; printf "Herr M\\xfcller\\n"; } | fathom search -n Müller');
    expect(out).toBe('5000001:Herr Müller\n');
  });

  test('that pauses inside an entry still has its match counted', () => {
    const input = `printf '2024-05-01 10:00:00 ERROR x\\n'; sleep 1; printf '\\tat disk\\n2024-05-01 10:00:01 INFO y\\n'`;
    for (const flag of ['-n', '-q'])
      expect(tools.shell(`{ ${input}; } | fathom search --entries ${flag} disk`).status).toBe(0);
  });

  test('gives each match while its writer is silent', async () => {
    const running = tools.start(['search', 'b']);
    for (const expected of ['b\n', 'b\nb\n']) {
      running.child.stdin!.write('a\nb\n');
      await vi.waitFor(() => expect(running.out).toBe(expected), 20_000);
    }
  });
});

describe('where grep is no guide', () => {
  test('a binary file that -r finds is named, and -a writes its lines', () => {
    mkdirSync(join(tools.scratch.folder, 'dir'));
    tools.scratch.file('dir/core', 'disk\0\x01\x02\x03\x04\x05\n');
    expect(tools.run(['search', '-r', 'disk', 'dir'])).toMatchObject({
      status: 0,
      out: '',
      err: expect.stringContaining('core is a binary file'),
    });
    expect(tools.run(['search', '-ra', 'disk', 'dir']).out).toContain('dir/core:disk');
  });

  test('the file that the output goes to is not searched', () => {
    tools.scratch.file('log', 'disk\n');
    expect(tools.shell('fathom search disk log out >out; cat out')).toMatchObject({
      out: 'log:disk\n',
      err: expect.stringContaining('also the output'),
    });
  });

  test('-F takes each pattern as it is, and -b counts the bytes of the file', () => {
    tools.scratch.file('log', Buffer.from('\ufeffa.b\r\naxb\r\n\x1b[31m(c\x1b[0m\r\n', 'utf16le'));
    expect(tools.run(['search', '-Fob', '-e', 'a.b', '-e', '(c', 'log']).out).toBe('2:a.b\n32:(c\n');
  });

  test('several files are followed at once', async () => {
    for (const name of ['a', 'b']) tools.scratch.file(name, 'disk 1\n');
    const running = tools.start(['search', '-f', 'disk', 'a', 'b']);
    const sorted = () => running.out.split('\n').sort().join(' ');
    await vi.waitFor(() => expect(sorted()).toBe(' a:disk 1 b:disk 1'), 20_000);
    tools.shell('echo disk 2 >>b; echo disk 3 >>a');
    await vi.waitFor(() => expect(sorted()).toBe(' a:disk 1 a:disk 3 b:disk 1 b:disk 2'), 20_000);
  });

  test('a terminal gets colour unless NO_COLOR is set, and never the controls of a file or its name', () => {
    tools.scratch.file('a\x1b]0;x\x07', 'a disk\x1b[2J\n');
    const shown = (env) =>
      tools.shell(`export -f fathom; ${env} SHELL=bash script -qec 'fathom search -H disk a*' /dev/null`).out;
    expect(shown('TERM=xterm NO_COLOR=')).toContain('a \x1b[01;31m\x1b[Kdisk\x1b[m\x1b[K\x1b[0m');
    expect(shown('TERM=xterm NO_COLOR=1')).toBe('a:a disk\x1b[0m\r\n');
  });

  test('a slow reader, on a pipe that does not block, gets every byte', () => {
    const unblock = `perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK)'`;
    const { out } = tools.shell(
      `seq 2000000 >log; { ${unblock}; fathom print -n log; } | { sleep 1; cksum; }; grep -n '' log | cksum`,
    );
    const [own, grep] = out.split('\n');
    expect(own).toBe(grep);
  });
});
