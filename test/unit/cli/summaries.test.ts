import { readFileSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { START, STYLES } from '../../support/many';

const fathom = useCommand();
const file = (name: string, content: string | Buffer) => fathom.scratch.file(name, content);
const read = (name: string, encoding: BufferEncoding = 'utf8') => readFileSync(fathom.scratch.path(name), encoding);
const at = (second: number, text: string, level = 'INFO') => `${STYLES.utc(START + second * 1000, level, text)}\n`;
const ok = (out: string, err = '') => ({ status: 0, out, err });
const refusal = (sentence: string) => ({ status: 2, out: '', err: `fathom: ${sentence}\n` });

const ENTRIES = [
  at(0, 'started'),
  at(1, 'Connection from 10.0.0.1 closed took=30ms'),
  `${at(2, 'query failed took=2s', 'ERROR')}\tat one\n`,
  at(3, 'Connection from 10.0.0.2 closed took=30ms', 'WARN'),
];

test('patterns are written as a table, as JSON with a test for each, or as labels', () => {
  file('app.log.gz', gzipSync(ENTRIES.join('')));
  expect(fathom.run(['patterns', 'app.log.gz', '--level', 'warning'])).toEqual(
    ok(
      '1  error    2024-05-14T09:58:32  2024-05-14T09:58:32  query failed took=<*>\n' +
        '1  warning  2024-05-14T09:58:33  2024-05-14T09:58:33  Connection from <*> closed took=<*>\n',
    ),
  );
  const first = JSON.parse(fathom.run(['patterns', 'app.log.gz', '--json']).out.split('\n')[0]);
  expect(first).toMatchObject({
    number: 1,
    count: 2,
    pattern: 'Connection from <*> closed took=<*>',
    level: 'warning',
    firstLine: 2,
  });
  expect(fathom.run(['print', 'app.log.gz', '--where', first.where])).toEqual(ok(ENTRIES[1] + ENTRIES[3]));
  expect(fathom.run(['patterns', '-', '--label'], ENTRIES.join(''))).toEqual(
    ok([2, 1, 3, 1].map((number, i) => `${number}\t${ENTRIES[i].split('\n')[0]}\n`).join('')),
  );
  expect(fathom.run(['patterns', file('empty.log', '')])).toEqual(ok(''));
});

test('in a merge, first lines and labels are those of the whole', () => {
  const merge = ['--merge', file('a.log', ENTRIES[0] + ENTRIES[2]), file('b.log', ENTRIES[1] + ENTRIES[3])];
  file('one.log', ENTRIES.join(''));
  for (const flag of ['--json', '--label'])
    expect(fathom.run(['patterns', flag, ...merge])).toEqual(fathom.run(['patterns', flag, 'one.log']));
});

test('top gives values with their counts, figures for numbers, and for an unknown field the known ones', () => {
  file('app.log', ENTRIES.join(''));
  expect(fathom.run(['top', 'took', 'app.log'])).toEqual(
    ok('2\t30ms\n1\t2s\n', 'fathom: min 30 ms, median 30 ms, p95 2,000 ms, max 2,000 ms\n'),
  );
  expect(JSON.parse(fathom.run(['top', 'level', 'app.log', '--json', '--limit', '1']).out)).toEqual({
    ...{ field: 'level', entries: 4, distinct: 3, approximate: false, slack: 0 },
    values: [{ value: 'INFO', count: 2 }],
  });
  const unknown = refusal('No field "tok" was seen in app.log; it has time, level, message, took.');
  expect(fathom.run(['top', 'tok', 'app.log'])).toEqual(unknown);
  expect(fathom.run(['export', 'app.log', '--sort', 'tok', '--out', 'out.log'])).toEqual(unknown);
  expect(readdirSync(fathom.scratch.folder).filter((name) => name.includes('out'))).toEqual([]);
});

test('levels that are numbers are named, and a date at the end of a message leaves that whole', () => {
  file('pino.log', [30, 50, 30].map((level) => `{"level":${level},"time":${START},"msg":"an info"}\n`).join(''));
  expect(fathom.run(['top', 'level', 'pino.log'])).toEqual(ok('2\tinfo\n1\terror\n'));
  file('syslog', 'Jun 17 07:07:00 box ftpd[29]: visit by 10.1.1.1 at Fri Jun 17 07:07:00 2005 \n'.repeat(3));
  expect(JSON.parse(fathom.run(['patterns', 'syslog', '--json']).out).pattern).toBe('visit by <*> at <*>');
});

test('a sort goes with ranges, filters, a comparison, conversions and parts', () => {
  file('app.log', ENTRIES.join(''));
  const exported = (...flags) => (
    expect(fathom.run(['export', 'app.log', '--out', 'out', '--force', ...flags])).toEqual(ok('')),
    read('out')
  );
  const entries = (...indexes) => indexes.map((i) => ENTRIES[i]).join('');
  expect(exported('--sort', 'took', '--reverse')).toBe(entries(2, 1, 3, 0));
  expect(exported('--sort', 'took', '--unique', '--where', 'took>0')).toBe(entries(1, 2));
  expect(exported('--sort', 'time', '--reverse', '--from', '4')).toBe(`${ENTRIES[3]}\tat one\n`);
  expect(exported('--sort', 'time', '--reverse', '--to', '3')).toBe(entries(2, 1, 0).replace('\tat one\n', ''));
  file('other.gz', gzipSync(entries(3, 0)));
  expect(exported('--not-in', 'other.gz')).toBe(entries(1, 2));
  exported('--not-in', 'other.gz', '--sort', 'took', '--reverse', '--to-encoding', 'utf-16le');
  expect(read('out', 'utf16le')).toBe(`\ufeff${entries(2, 1)}`);
  fathom.run(['export', 'app.log', '--out', 'part.log', '--sort', 'time', '--reverse', '--split', '150']);
  expect([read('part.0001.log'), read('part.0002.log')]).toEqual([entries(3, 2), entries(1, 0)]);
});

test('what cannot be sorted or compared is refused, and the other file is never written over', () => {
  file('a.txt', 'b\na\n');
  const run = (...flags) => fathom.run(['export', 'a.txt', '--force', '--out', 'b.txt', ...flags]);
  expect(run('--unique')).toEqual(refusal('--unique needs --sort.'));
  expect(run('--sort', 'time').err).toMatch(/^fathom: No times recognised in a.txt/);
  expect(run('--not-in', 'missing').err).toMatch(/^fathom: Cannot open missing/);
  file('cut.gz', gzipSync('a\n'.repeat(9999)).subarray(0, -12));
  expect(run('--not-in', 'cut.gz').status).toBe(2);
  expect(readdirSync(fathom.scratch.folder)).not.toContain('b.txt');
  file('b.txt', 'a\n');
  expect(run('--not-in', 'b.txt')).toEqual(
    refusal('Cannot write b.txt: it is the source file, which Fathom never changes.'),
  );
});
