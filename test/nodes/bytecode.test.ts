import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import { copyOfCommand, writeBytecodeWith } from '../support/command-copy';
import { numbered } from '../support/files';

const NODES = [process.execPath, ...process.env.FATHOM_OTHER_NODES!.split(delimiter)];

test.each(NODES)('what %s has built runs on each of the Nodes, workers too', (builder) => {
  const { scratch } = copyOfCommand();
  for (const name of ['fathom', 'worker']) writeBytecodeWith(builder, scratch.path(`dist/${name}.code.js`));
  const log = scratch.file('a.log', numbered(4_000_000));
  for (const node of NODES) {
    const args = [scratch.path('dist/fathom.cjs'), 'search', '-c', '--no-cache', '7$', log];
    const { signal, stdout } = spawnSync(node, args, { encoding: 'utf8' });
    expect({ node, signal, stdout }).toEqual({ node, signal: null, stdout: '400000\n' });
  }
});
