import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { numbered } from '../../support/files';
import { encode } from '../../support/model';

const fathom = useCommand();
const ok = (out) => ({ status: 0, out, err: '' });

/** 700 KB of ASCII. Eight of them make a file that is only sampled, at its ends and between every second one. */
const FILLER = numbered(20_000, (n) => `10:00:00 INFO request ${String(n).padStart(5)} served`);

/** One fault again and again, each time in another stretch of the file. */
const scattered = (latin1: string, count: number) =>
  Buffer.from(`${latin1}\n${FILLER.slice(0, 7000)}`.repeat(count), 'latin1');

/** Puts each text in the middle of a gap between two samples. */
function betweenSamples(...texts: (Buffer | string)[]) {
  const parts = [0, 1, 2, 3].flatMap((i) => [FILLER, texts[i] ?? '', FILLER]);
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

describe('text in another encoding between the samples', () => {
  const lines = [1, 2, 3].map((n) => `user Müller ${n}\n`);
  const western = () => fathom.scratch.file('f', betweenSamples(...lines.map((line) => encode(line, 'windows-1252'))));

  test.each([
    [['-c', 'Müller'], '3\n'],
    [['-c', '-m', '5', 'Müller'], '3\n'],
    [['-c', '-i', '-w', 'M.LLER'], '3\n'],
    [['-c', '-v', 'ü'], '160000\n'],
    [['Müller'], lines.join('')],
    [['user'], lines.join('')],
    [['-n', '-m', '2', 'Müller'], `20001:${lines[0]}60002:${lines[1]}`],
    [['--at', '70000', 'Müller'], lines[2]],
  ])('is found by search %j', (args, out) => {
    expect(fathom.run(['search', ...args, western()])).toEqual(ok(out));
  });

  test('makes a search that has written lines go on with none lost and none twice', () => {
    const path = fathom.scratch.file('f', betweenSamples('', '', '', encode(lines[0], 'windows-1252')));
    const args = ['search', '-n', '-C1', '777 |Müller'];
    expect(fathom.run([...args, path])).toEqual(fathom.run([...args, path, '--encoding', 'windows-1252']));
  });

  test('is found in a pipe, named by info and converted by export', () => {
    const path = western();
    expect(fathom.run(['search', '-c', 'Müller', '-'], readFileSync(path))).toEqual(ok('3\n'));
    for (const flags of [[], [], ['--no-cache']])
      expect(JSON.parse(fathom.run(['info', path, '--json', ...flags]).out)).toMatchObject({
        encoding: 'windows-1252',
        lines: 160_003,
      });
    expect(fathom.run(['export', path, '--out', 'o', '--to-encoding', 'utf-8'])).toEqual(ok(''));
    expect(readFileSync(fathom.scratch.path('o')).equals(betweenSamples(...lines))).toBe(true);
  });

  test.each([
    ['after many stray bytes', scattered('bad \xff', 90), encode(lines[0], 'windows-1252'), 'Müller'],
    ['after many signs', scattered('12 \xb0C', 90), encode('Ошибка диска\n', 'windows-1251'), 'диска'],
    ['in UTF-8 after many stray letters', scattered('caf\xe9', 90), lines[0], 'Müller'],
    [
      'in UTF-8 that outweighs an earlier code page',
      encode(
        numbered(300, (n) => `Müller ${n}`),
        'latin1',
      ),
      `${'Ошибка\n'.repeat(900)}диск\n`,
      'диск',
    ],
    ['after a stray byte', Buffer.from([0xff, 10]), encode(lines[0], 'windows-1252'), 'Müller'],
    ['in UTF-8 after a stray letter', Buffer.from('caf\xe9\n', 'latin1'), 'Müller Größe Übung\n', 'Müller'],
    [
      'in a sister page',
      encode('Hibás\n', 'windows-1250'),
      encode('Időtúllépés a művelet előtt\n', 'windows-1250'),
      'művelet',
    ],
  ])('is found %s', (_, first, later, word) => {
    expect(fathom.run(['search', '-c', word, fathom.scratch.file('f', betweenSamples(first, '', later))]).out).toBe(
      '1\n',
    );
  });
});

describe('a mix of encodings is named', () => {
  const part = numbered(20, (n) => `2024-05-14 09:00:00 ERROR part ${n + 10}\r`);
  const [wide, narrow] = [encode(part, 'utf-16le'), Buffer.from(part)];
  const accents = 'Größere Änderungen müssen geprüft werden\n'.repeat(5);

  test.each([
    ['UTF-8, then UTF-16', Buffer.concat([narrow, wide]), /mixes utf-(8 and utf-16|16le and utf-8)/],
    [
      'UTF-16 with a BOM, then UTF-8',
      Buffer.concat([encode('\ufeff', 'utf-16le'), wide, narrow]),
      /mixes utf-16le and utf-8/,
    ],
    [
      'UTF-16 after much damage',
      Buffer.concat([Buffer.from(accents), betweenSamples(scattered('cut \xe2\x80', 90), '', wide)]),
      /mixes utf-8 and utf-16le/,
    ],
    [
      'Russian UTF-16 after UTF-8',
      Buffer.concat([narrow, encode('\ufeffОшибка\r\n', 'utf-16le')]),
      /mixes utf-8 and utf-16le/,
    ],
    ['the same with LF', Buffer.concat([narrow, encode('Остановлена\n', 'utf-16le')]), /mixes utf-8 and utf-16le/],
    [
      'one short line in UTF-16',
      Buffer.concat([encode('\ufeff', 'utf-16le'), wide, Buffer.from('disk full\r\n'), wide]),
      /mixes utf-16le and utf-8/,
    ],
    ['UTF-16 between the samples', betweenSamples('', wide), /mixes utf-8 and utf-16le;/],
    [
      'UTF-8 between the samples of UTF-16',
      Buffer.concat([encode(FILLER, 'utf-16le'), narrow, encode(FILLER.repeat(7), 'utf-16le')]),
      /mixes utf-16le and utf-8/,
    ],
    [
      'a code page in UTF-8',
      Buffer.concat([Buffer.from(accents), betweenSamples(encode('Müller\n', 'windows-1252'))]),
      /mixes utf-8 and windows-1252/,
    ],
    [
      'UTF-8 in a code page',
      Buffer.concat([encode(accents, 'windows-1252'), Buffer.from('Müller\n')]),
      /mixes windows-1252 and utf-8/,
    ],
  ])('%s', (_, bytes, notice) => {
    const path = fathom.scratch.file('f', bytes);
    for (const args of [['search', '-c', 'absent'], ['print']]) {
      const { err } = fathom.run([...args, path]);
      expect(err).toMatch(notice);
      expect(err).toMatch(/^fathom: .*\n$/);
    }
  });

  test.each(['', 'x'])('and the encoding that the notice offers reads the other part, after %j', (shift) => {
    const path = fathom.scratch.file('f', betweenSamples(`${shift}\n`, wide));
    const [, flags] = /(--encoding .*) reads/.exec(fathom.run(['search', 'ERROR', path]).err)!;
    expect(fathom.run(['search', '-c', '2024-05-14 09', path, ...flags.split(' ')]).out).toBe('20\n');
  });

  test.each(['utf-16le', 'utf-16be'])('but Chinese and Japanese in %s is no mix', (encoding) => {
    const text = `\ufeff${'ありがとうございますこれからもよろしくおねがいします上\n以上 上海市上午 不上 嘠嘠上\r\nഉദാഹരണം上\n'.repeat(50)}`;
    expect(fathom.run(['search', '-c', '上', fathom.scratch.file('f', encode(text, encoding))])).toEqual(ok('150\n'));
  });

  test('but damage in UTF-8 is no mix', () => {
    const damage = Buffer.from('a \xff\xfe b\ncut caf\xc3\ncut \xe2\x80\nnul \0\n\0\0\n', 'latin1');
    expect(
      fathom.run(['search', '-c', 'Größere', fathom.scratch.file('f', Buffer.concat([Buffer.from(accents), damage]))]),
    ).toEqual(ok('5\n'));
  });
});

describe('a pattern that is written for another tool', () => {
  const file = () =>
    fathom.scratch.file('f', 'ERROR disk full\nWARN disks slow\nОшибка диска\nОшибками\nx = a|b 2024\n');

  test.each([
    [String.raw`ERROR\|WARN`, 'ERROR|WARN', 2],
    [String.raw`\<disk\>`, String.raw`\bdisk\b`, 1],
    ['[_[:alpha:]]', String.raw`[_\p{L}]`, 5],
    [String.raw`\AERROR`, '^ERROR', 1],
    [String.raw`\p{Digit}{4}`, String.raw`[\d]{4}`, 1],
    [String.raw`\p{Lu}\p{Ll}+\ диска`, String.raw`\p{Lu}\p{Ll}+ диска`, 1],
    ['^[^]]+full', String.raw`^[^\]]+full`, 1],
    ['[[:<:]]disk[[:>:]]', String.raw`\bdisk\b`, 1],
    [String.raw`ERROR[\h]\Kdisk`, String.raw`ERROR[ \t]disk`, 1],
    [String.raw`full\z`, 'full$', 1],
    [String.raw`\bОшибка\b`, 'Ошибка', 1],
    [String.raw`\<Ошибк\w+`, String.raw`(?<![\p{L}\p{N}_])Ошибк[\p{L}\p{N}_]+`, 2],
    [String.raw`[0-9]\{4\}`, '[0-9]{4}', 1],
    [String.raw`\(full\|slow\)$`, '(full|slow)$', 2],
    [String.raw`=\h\Qa|b\E`, String.raw`=[ \t]a\|b`, 1],
    [String.raw`^\p{Cyrillic}+$`, String.raw`^\p{Script=Cyrillic}+$`, 1],
  ])('%s matches nothing, and gets the hint %s, which works', (pattern, spelling, count) => {
    const { status, out, err } = fathom.run(['search', '-c', pattern, file()]);
    expect({ status, out }).toEqual({ status: 1, out: '0\n' });
    const [, flag, hinted] = /try (-w )?'(.*)'\n$/.exec(err)!;
    expect(hinted).toBe(spelling);
    expect(fathom.run(['search', '-c', ...(flag ? ['-w'] : []), hinted, file()])).toEqual(ok(`${count}\n`));
  });

  test('gets the hint under -v too, and none if it matches or is plain text', () => {
    expect(fathom.run(['search', '-v', '-c', String.raw`ERROR\|WARN`, file()]).err).toContain("'ERROR|WARN'");
    expect(fathom.run(['search', '-c', String.raw`a\|b`, file()])).toEqual(ok('1\n'));
    expect(fathom.run(['search', '-v', '-c', String.raw`a\|b`, file()])).toEqual(ok('4\n'));
    for (const args of [['-F', String.raw`ERROR\|WARN`], [String.raw`\bdisc\b`], [String.raw`main\(\)`]])
      expect(fathom.run(['search', ...args, file()])).toEqual({ status: 1, out: '', err: '' });
  });

  test.each([
    [['(?i)error'], 1],
    [['(?i)error|(?i)warn'], 2],
    [['(?is)ошибка'], 2],
    [['-w', '(?i)DISK'], 1],
    [['-i', '(?-i)WARN|error'], 1],
  ])('%j works', (args, count) => {
    expect(fathom.run(['search', '-c', ...args, file()])).toEqual(ok(`${count}\n`));
  });
});
