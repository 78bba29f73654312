import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { numbered, overwrite } from '../../support/files';

const fathom = useCommand();

async function follow(path, content = 'first\n', command = ['print']) {
  const running = fathom.start([...command, path, '--follow']);
  const printed = (text) => expect.poll(() => running.out).toBe(content + text);
  await printed('');
  return { running, printed, said: (notice) => expect.poll(() => running.err).toContain(notice) };
}

test('half-written characters and endings wait for their other half', async () => {
  const path = fathom.scratch.file('log', 'first\né\n');
  const { printed } = await follow(path, 'first\né\n');
  appendFileSync(path, 'x\ncaf\xc3', 'latin1');
  await printed('x\n');
  appendFileSync(path, '\xa9\na\r', 'latin1');
  await printed('x\ncafé\n');
  appendFileSync(path, '\nb\n');
  await printed('x\ncafé\na\nb\n');
});

test('a last byte that could have been half of a character is read in its code page once its line ends', async () => {
  const path = fathom.scratch.file('log', numbered(50));
  const { printed } = await follow(path, numbered(50));
  appendFileSync(path, 'x\ncaf\xe9', 'latin1');
  await printed('x\n');
  appendFileSync(path, '\n');
  await printed('x\ncafé\n');
});

test('a writer that rotates by rename loses no line and repeats none', async () => {
  const { printed, said } = await follow(fathom.scratch.file('log', 'first\n'));
  const writer = `exec 3>>log; for n in $(seq 1000); do echo "line $n" >&3
    case $n in 250|500|750) mv log log.$n; : > log;; 255|505|755) exec 3>>log; sleep 0.4;; esac; done`;
  expect(fathom.shell(writer).status).toBe(0);
  await printed(numbered(1000));
  await said('log was replaced by a new file.');
});

test('a truncation is noticed, also when the file has regrown past its old size', async () => {
  const path = fathom.scratch.file('log', 'first\n');
  const { running, printed, said } = await follow(path);
  writeFileSync(path, '');
  await said('log was truncated.');
  appendFileSync(path, 'second\n');
  await printed('second\n');
  running.child.kill('SIGSTOP');
  writeFileSync(path, 'a longer third\n');
  running.child.kill('SIGCONT');
  await printed('second\na longer third\n');
  await said('log was rewritten.');
});

test('a file whose folder is deleted is waited for, and let go meanwhile', async () => {
  mkdirSync(fathom.scratch.path('logs'));
  const path = fathom.scratch.file('logs/log', 'first\n');
  const { running, printed, said } = await follow(path);
  rmSync(fathom.scratch.path('logs'), { recursive: true });
  await said('waiting for it');
  await expect.poll(() => fathom.shell(`ls -l /proc/${running.child.pid}/fd`).out).not.toContain('logs/log');
  mkdirSync(fathom.scratch.path('logs'));
  writeFileSync(path, 'again\n');
  await printed('again\n');
});

test('a deleted file that is named by its writer’s descriptor is printed once, and followed', async () => {
  const fd = openSync(fathom.scratch.file('log', 'first\n'), 'a');
  rmSync(fathom.scratch.path('log'));
  const { printed } = await follow(`/proc/${process.pid}/fd/${fd}`);
  await new Promise((done) => setTimeout(done, 1000));
  appendFileSync(fd, 'second\n');
  await printed('second\n');
  closeSync(fd);
});

test('a rotation that is undone repeats nothing, and a gzip that has the name for a while ends nothing', async () => {
  const path = fathom.scratch.file('log', 'first\n');
  const { printed, said } = await follow(path);
  fathom.shell('mv log old; : > log');
  await said('was replaced');
  fathom.shell('mv old log; echo second >> log');
  await said('is back');
  fathom.shell('echo packed | gzip > new; mv new log');
  await printed('second\npacked\n');
  fathom.shell('echo plain > new; mv new log');
  await printed('second\npacked\nplain\n');
});

test('a link that is pointed elsewhere is followed there', async () => {
  const { scratch } = fathom;
  symlinkSync(scratch.file('a', 'first\n'), scratch.path('current'));
  const { printed } = await follow('current');
  symlinkSync(scratch.file('b', 'second\n'), scratch.path('next'));
  renameSync(scratch.path('next'), scratch.path('current'));
  await printed('second\n');
});

test('text that is written into preallocated zeros is printed', async () => {
  const path = fathom.scratch.sparse('log', 2 ** 30, [[0, 'first\n']]);
  const { printed } = await follow(path);
  overwrite(path, 6, 'b\n');
  await printed('b\n');
});

test('a file that is not there yet is waited for, and a search follows too', async () => {
  const { printed, said } = await follow('log', '', ['search', '-n', 'hit']);
  await said('log is not there yet, waiting for it.');
  const path = fathom.scratch.file('log', 'miss\nhit\n');
  await printed('2:hit\n');
  appendFileSync(path, 'miss\nhit again\n');
  await printed('2:hit\n4:hit again\n');
});
