import { readFileSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { numbered } from '../../support/files';

const fathom = useCommand();

/** Runs the command to its end. A hang fails at the test's time limit, where a synchronous run would never return. */
async function run(args: string[], env) {
  const running = fathom.start(args, env);
  const [status] = await running.exit;
  return { status, out: running.out, err: running.err };
}

test.each([
  ['info', 'small.gz'],
  ['info', 'large.gz'],
  ['print', '--at', '-1', 'large.gz'],
  ['export', 'plain', '--sort', 'line', '--out', 'sorted'],
  ['export', 'plain', '--out', '/proc/nope/copy'],
  ['cache', 'clear'],
  ['desktop', 'install'],
])('%s %s ends with an answer or a sentence where no folder can be made', async (...args) => {
  fathom.scratch.file('plain', numbered(9));
  fathom.scratch.file('small.gz', gzipSync(numbered(9)));
  if (args.includes('large.gz'))
    fathom.scratch.file('large.gz', gzipSync(Buffer.alloc(40e6, 'a line\n'), { level: 1 }));
  const nowhere = '/proc/nope';
  const { status, err } = await run(args, { FATHOM_HOME: nowhere, XDG_DATA_HOME: nowhere, XDG_CONFIG_HOME: nowhere });
  expect({ status, err }).toEqual(
    status === 0
      ? { status, err: expect.any(String) }
      : { status: 2, err: expect.stringMatching(/^fathom: Cannot .*\.\n$/) },
  );
});

const FAULTS = {
  'in a read': `require('node:fs/promises').open = async () => { throw new TypeError('Bad secret \\x1b[8m'); };`,
  'that nothing catches': `setImmediate(() => { throw new TypeError('Bad secret \\x1b[8m'); });`,
};

test.each(Object.entries(FAULTS))(
  'an internal error %s is one line, and its stack goes to a private log',
  async (_, fault) => {
    const NODE_OPTIONS = `--require ${fathom.scratch.file('fault.cjs', fault)}`;
    const args = ['print', '-f', fathom.scratch.file('secret.log', '')];
    const log = `${fathom.scratch.home}/cache/errors.log`;
    const { status, err } = await run(args, { NODE_OPTIONS });
    expect(status).toBe(2);
    expect(err).toMatch(
      /^fathom: Internal error: .*Bad secret ␛\[8m\.?\nfathom: The details .* are in .*errors\.log\.\n$/,
    );
    expect(readFileSync(log, 'utf8')).toMatch(/Node \d+[^]*TypeError\n {2}at .*fault\.cjs:1:\d+/);
    expect(readFileSync(log, 'utf8')).not.toMatch(/secret|fathom-test/);
    expect(statSync(log).mode & 0o777).toBe(0o600);
    expect((await run(args, { NODE_OPTIONS, FATHOM_HOME: '/proc/nope' })).err).toMatch(/Node \d+[^]*fault\.cjs:1:\d+/);
  },
);

test.each([
  ["fathom 'file:///100%.log'", 'file:///100%.log is not the URL of a file on this machine.'],
  [
    'mkdir gone; cd gone; rmdir ../gone; DISPLAY=:0 FATHOM_ELECTRON=/bin/false fathom a.log',
    'The working folder no longer exists.',
  ],
  [
    'seq 9 > a; mkdir gone; cd gone; rmdir ../gone; fathom patterns "$OLDPWD/a"',
    'The working folder no longer exists.',
  ],
  [
    'seq 9 > a; ulimit -v 4000000; fathom search 1 a',
    'The system refused Fathom more memory; a limit on address space, as from ulimit -v, causes this.',
  ],
])('%s is the user’s error, not an internal one', (line, sentence) => {
  expect(fathom.shell(line)).toEqual({ status: 2, out: '', err: `fathom: ${sentence}\n` });
});
