import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { commonLength, flipped, packedBy, varied } from '../../support/packed';
import { cases } from '../../support/seed';

const fathom = useCommand();
const ok = (out) => ({ status: 0, out, err: '' });
const refused = (sentence) => ({ status: 2, out: '', err: `fathom: ${sentence}\n` });
const LONG = `logs/${'lång-'.repeat(30)}.log`;
const FILES = { 'logs/app.log': varied(40_000), 'logs/empty': '', [LONG]: 'long\n' };
const OLD = varied(30_000, 7);
const PACKED_OLD = packedBy('gzip', OLD);

function make(command: string) {
  expect(fathom.shell(command)).toMatchObject({ status: 0 });
}

beforeEach(() => {
  mkdirSync(fathom.scratch.path('logs'));
  for (const [name, text] of Object.entries(FILES)) fathom.scratch.file(name, text);
  fathom.scratch.file('logs/old.log.gz', PACKED_OLD);
});

test.each([
  ...['zip -qr a.zip logs', 'zip -qr0 a.zip logs', 'zip -qr -fz a.zip logs', 'zip -qr -Z bzip2 a.zip logs'],
  ...['zip -qr - logs | cat > a.zip', '7za a -bso0 -mm=Deflate64 a.zip logs', '7za a -bso0 -mm=xz a.zip logs'],
  ...['tar cf a logs', 'tar cf a --format=pax ./logs', 'tar czf a logs', 'tar cJf a logs', 'tar cjf a logs'],
  'tar c logs | zstd > a',
])('%s', (command) => {
  make(`export LC_ALL=C.UTF-8; ${command}; [ -f a ] || mv a.zip a`);
  const listed = fathom.run(['members', 'a', '--json']).out.trim().split('\n');
  expect(listed.map((line) => JSON.parse(line))).toEqual(
    expect.arrayContaining(Object.entries(FILES).map(([name, text]) => ({ name, size: text.length }))),
  );
  expect(listed).toHaveLength(4);
  for (const [name, text] of Object.entries({ ...FILES, 'logs/old.log.gz': OLD })) {
    const { status, out, err } = fathom.run(['print', 'a', '--member', name]);
    expect({ name, status, same: out === text, err }).toEqual({ name, status: 0, same: true, err: '' });
  }
  const search = ['search', '-n', '--at', '50%', 'took 1 ms'];
  expect(fathom.run([...search, 'a', '--member', './logs/app.log'])).toEqual(fathom.run([...search, 'logs/app.log']));
});

test('the only file needs no name, also in a pipe; otherwise the error lists what there is', () => {
  make(
    'echo one > one; echo x > ._one; echo two > two; tar czf one.tgz ._one one; zip -q one.zip one; tar cf two.tar one two',
  );
  for (const line of [
    'fathom print one.tgz',
    'fathom print one.zip',
    'cat one.tgz | fathom search o',
    'cat one.zip | fathom print -',
  ])
    expect(fathom.shell(line), line).toEqual(ok('one\n'));
  expect(fathom.shell('cat two.tar | fathom print - --member two')).toEqual(ok('two\n'));
  expect(fathom.run(['members', 'two.tar'])).toEqual(ok('4\tone\n4\ttwo\n'));
  expect(fathom.run(['info', 'two.tar'])).toEqual(refused('two.tar holds 2 files; --member picks one of: one, two.'));
  expect(fathom.run(['print', 'two.tar', '--member', 'x'])).toEqual(
    refused('two.tar has no member x; --member picks one of: one, two.'),
  );
  for (const args of [
    ['print', 'one', '--member', 'x'],
    ['members', 'one'],
  ])
    expect(fathom.run(args)).toEqual(refused('one is not a zip or tar, so it has no members.'));
  expect(fathom.shell('mkdir d; tar cf none.tar d; fathom print none.tar')).toEqual(
    refused('none.tar holds no files.'),
  );
});

test('an archive in another takes a name for each', () => {
  make('tar czf node.tgz logs; echo x > note; zip -q bundle.zip node.tgz note');
  const inner = ['bundle.zip', '--member', 'node.tgz'];
  expect(fathom.run(['members', ...inner]).out).toContain('\tlogs/app.log\n');
  expect(fathom.run(['print', ...inner, '--member', 'logs/old.log.gz', '--at', '-1'])).toEqual(ok(varied(1, 30_006)));
});

test('a name is only a label, whatever it points to, and one that comes twice is numbered', () => {
  make(`echo a > f; tar cPf t --transform 's|.*|../escaped|' f; echo b > f; tar rPf t --transform 's|.*|../escaped|' f
    ln f hard; ln -s f soft; tar rf t f hard soft; mkdir in; cd in; zip -q ../z.zip ../f`);
  const before = readdirSync(fathom.scratch.folder);
  expect(fathom.run(['members', 't']).out).toBe('2\t../escaped\n2\t../escaped (2)\n2\tf\n2\thard\n');
  const texts = ['../escaped', '../escaped (2)', 'hard'].map(
    (name) => fathom.run(['print', 't', '--member', name]).out,
  );
  expect(texts).toEqual(['a\n', 'b\n', 'b\n']);
  expect(fathom.run(['print', 'z.zip', '--member', '../f'])).toEqual(ok('b\n'));
  expect(readdirSync(fathom.scratch.folder)).toEqual(before);
});

test.each([
  ['zip -q -P secret a.zip f', 'it is encrypted'],
  ['7za a -bso0 -psecret -mem=AES256 a.zip f', 'it is encrypted'],
  ['7za a -bso0 -mm=LZMA a.zip f', 'it is packed with LZMA'],
  ['truncate -s 9M f; tar cSf a.zip f', 'it is stored as a sparse file'],
  ['truncate -s 9M f; tar cSf a.zip --format=pax f', 'it is stored as a sparse file'],
])('%s gets a sentence', (command, problem) => {
  make(`cp logs/app.log f; ${command}`);
  expect(fathom.run(['print', 'a.zip'])).toEqual(refused(`Cannot open f in a.zip: ${problem}.`));
});

test('a zip of more files than its old directory can count', () => {
  make('mkdir many; cd many; seq 66000 | xargs touch; echo last > z; zip -qr0 ../a.zip .');
  expect(fathom.shell('fathom members a.zip | wc -l').out).toBe('66001\n');
  expect(fathom.run(['print', 'a.zip', '--member', 'z'])).toEqual(ok('last\n'));
});

test.each([
  ['tar cf a', 'tar xOf b'],
  ['tar czf a', 'tar xzOf b'],
  ['zip -q a.zip', 'unzip -p b'],
])('%s, cut or damaged, gives as much good text as its own tool, and says if any is wrong', (command, own) => {
  const text = FILES['logs/app.log'];
  make(`${command} logs/empty logs/app.log; [ -f a ] || mv a.zip a`);
  const whole = readFileSync(fathom.scratch.path('a'));
  const goodLength = (given: string) => commonLength(given, text);
  const property = fc.property(fc.integer({ min: 1100, max: whole.length - 300 }), fc.boolean(), (at, cut) => {
    fathom.scratch.file('b', cut ? whole.subarray(0, at) : flipped(whole, at, 1));
    const { status, out, err } = fathom.run(['print', 'b', '--member', 'logs/app.log']);
    const theirs = fathom.shell(`${own} logs/app.log > theirs`);
    // zlib gives nothing for the byte in which it finds a fault.
    expect(goodLength(out)).toBeGreaterThanOrEqual(
      goodLength(readFileSync(fathom.scratch.path('theirs'), 'latin1')) - 20,
    );
    if (theirs.status !== 0)
      expect({ status, err }).toEqual({ status: 2, err: expect.stringMatching(/^fathom: .*\.\n$/) });
  });
  fc.assert(property, cases(12));
});

test('the year of a syslog line comes from the time of its file, or of its member', () => {
  make(
    `printf 'Mar  3 09:00:00 host app[1]: a\nMar  3 09:00:01 host app[1]: b\n' > f; touch -d 2019-06-01 f; tar cf t f; gzip f`,
  );
  for (const name of ['t', 'f.gz'])
    expect(JSON.parse(fathom.run(['print', name, '--json', '--lines', '1']).out).time).toBe('2019-03-03T09:00:00');
});

test.each([
  'tar cf a --format=v7 f',
  'tar czf a -V label f',
  'zip -q -s 1m a.zip f; mv a.zip a',
  'zip -q a.zip f; head -c 900 /dev/zero >> a.zip',
])('%s is known for an archive', (command) => {
  expect(fathom.shell(`echo text > f; ${command}; fathom print a*`)).toEqual(ok('text\n'));
});

test('a zip with a program before it is known by its end', () => {
  make('echo text > f; zip -q z.zip f');
  const program = Buffer.from('#!/bin/sh\nexit\n');
  const zip = readFileSync(fathom.scratch.path('z.zip'));
  fathom.scratch.file('joined.zip', Buffer.concat([program, zip]));
  expect(fathom.run(['print', 'joined.zip'])).toEqual(ok('text\n'));
  // Where the file starts, and where the directory does.
  for (const at of [zip.lastIndexOf('PK\x01\x02') + 42, zip.length - 6])
    zip.writeUInt32LE(zip.readUInt32LE(at) + program.length, at);
  fathom.scratch.file('a.zip', Buffer.concat([program, zip]));
  expect(fathom.run(['print', 'a.zip'])).toEqual(ok('text\n'));
  expect(fathom.shell('mv a.zip a.sh; fathom print a.sh --member f')).toEqual(ok('text\n'));
});

test('each part of a split zip gets a sentence', () => {
  make('zip -q -s 200k a.zip logs/app.log');
  for (const name of ['a.z01', 'a.zip'])
    expect(fathom.run(['print', name])).toEqual({ status: 2, out: '', err: expect.stringContaining('split zip') });
});

test('a tar goes on after a header that is damaged or blank, and joined ones are one', () => {
  make('for f in a b c; do echo $f > $f; done; tar cf t a b c; tar cf u --transform s/a/d/ a; cat t u > both');
  expect(fathom.run(['members', 'both'])).toEqual(ok('2\ta\n2\tb\n2\tc\n2\td\n'));
  const whole = readFileSync(fathom.scratch.path('t'));
  for (const bytes of [flipped(whole, 1026), Buffer.from(whole).fill(0, 1024, 1536)]) {
    fathom.scratch.file('t', bytes);
    const damage = 'The tar data in t is damaged; some of its files may be missing.';
    expect(fathom.run(['members', 't'])).toEqual({ ...refused(damage), out: '2\ta\n2\tc\n' });
    expect(fathom.run(['print', 't', '--member', 'c'])).toEqual(ok('c\n'));
    expect(fathom.run(['print', 't', '--member', 'b'])).toEqual(refused(`b was not found. ${damage}`));
  }
});

test('a name with a line break stays on its line, and a hint names the way into an inner archive', () => {
  make(`echo x > $'a\\nb'; echo y > c; tar cf inner $'a\\nb' c; tar cf outer inner`);
  expect(fathom.run(['members', 'inner'])).toEqual(ok('2\t"a\\nb"\n2\tc\n'));
  expect(fathom.run(['print', 'outer'])).toEqual(
    refused('inner in outer holds 2 files; --member inner --member picks one of: "a\\nb", c.'),
  );
  make(`echo z > $'\\xc2\\x9b'; tar cf t c $'\\xc2\\x9b'`);
  expect(fathom.run(['print', 't'])).toEqual(refused('t holds 2 files; --member picks one of: c, "\\u009b".'));
});

test('a large compressed tar is not unpacked to its end only to say that it holds several files', () => {
  make('truncate -s 200M a b; truncate -s 4G c; (tar c a b c || true) | head -c 900M | zstd -q > t');
  const hint = 'picks one of: a, b, or another that "fathom members" lists';
  expect(fathom.run(['print', 't'])).toEqual(refused(`t holds several files; --member ${hint}.`));
});

test('zeros over a header of a tar hide no later file', () => {
  make('echo a > a; echo c > c; tar cf t a logs/app.log c');
  fathom.scratch.file('t', readFileSync(fathom.scratch.path('t')).fill(0, 1024, 9000));
  expect(fathom.run(['members', 't'])).toEqual({
    status: 2,
    out: '2\ta\n2\tc\n',
    err: expect.stringContaining('damaged'),
  });
});

test('a zip whose count of files has run over lists them all', () => {
  make('for f in a b c; do echo $f > $f; done; zip -q z.zip a b c');
  const zip = readFileSync(fathom.scratch.path('z.zip'));
  for (const count of [0, 1]) {
    zip.writeUInt16LE(count, zip.length - 12);
    expect(fathom.run(['members', fathom.scratch.file('z.zip', zip)])).toEqual(ok('2\ta\n2\tb\n2\tc\n'));
  }
});

test('what seems the only file of a damaged zip comes with a warning, also when nothing is kept', () => {
  make('zip -q z.zip logs/app.log logs/old.log.gz');
  const zip = readFileSync(fathom.scratch.path('z.zip'));
  fathom.scratch.file('z.zip', flipped(zip, zip.lastIndexOf('PK\x01\x02')));
  for (const flags of [[], ['--no-cache']]) {
    const warned = { status: 2, out: '40000\n', err: expect.stringContaining('files may be missing') };
    expect(fathom.run(['search', '-c', 'line', 'z.zip', ...flags])).toEqual(warned);
  }
});

test('a compressed member is read although the cached copy of its archive is damaged', () => {
  fathom.scratch.file('big.gz', packedBy('gzip -1', varied(400_000)));
  make('tar czf t big.gz logs/empty; fathom members t');
  const folder = `${fathom.scratch.home}/cache/unpacked`;
  const pack = `${folder}/${readdirSync(folder)[0]}`;
  const good = readFileSync(pack);
  writeFileSync(pack, flipped(good, Math.floor(good.length * 0.6)));
  expect(fathom.run(['search', '-c', 'line', 't', '--member', 'big.gz'])).toEqual(ok('400000\n'));
});
