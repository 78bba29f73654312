import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS, MOVEMENT_KEYS } from '#shared/commands';
import { limits } from '#shared/limits';
import { parseSize } from '#shared/quantities';
import { ensureSampleLog } from '#engine/sample/sample-log';
import { useCommand } from '../support/command';
import { ROOT } from '../support/files';

const fathom = useCommand();
const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8').replace(/ +/g, ' ');

test('the table of limits has each limit with its value', () => {
  const rows = page('formats-and-limits.md').matchAll(/^\| `(\w+)` \| ([\d,]+(?: [KMG]B)?) \|/gm);
  expect(Object.fromEntries([...rows].map(([, name, value]) => [name, parseSize(value.replace(',', ''))]))).toEqual(
    limits,
  );
});

test('the page of shortcuts has each key', () => {
  const text = page('shortcuts.md');
  for (const [keys, does] of MOVEMENT_KEYS) expect(text).toContain(`| ${keys} | ${does} |`);
  for (const { title, keys } of Object.values(COMMANDS)) {
    const shown = keys?.map((key) => `\`${key.replace('Mod', 'Ctrl').replace('Plus', '+')}\``);
    if (shown) expect(text).toContain(`| ${shown.join(', ')} | ${title.replace('…', '')} |`);
  }
});

test('the examples of the command run', async () => {
  await ensureSampleLog(fathom.scratch.path('app.log'), 12 * 2 ** 20);
  fathom.shell('echo OutOfMemoryError >> app.log; tar czf bundle.tgz app.log; head -n 99 app.log > db.log');
  const examples = [
    ...['command.md', 'compressed.md', 'many-files.md', 'summaries.md']
      .map(page)
      .join('')
      .matchAll(/```sh\n(.*?)\n```/gs),
  ].flatMap(([, block]) => block.split('\n'));
  expect(examples.length).toBeGreaterThan(5);
  for (const example of examples) expect(fathom.shell(example), example).toMatchObject({ status: 0, err: '' });
  expect(readdirSync(fathom.scratch.folder)).toEqual(expect.arrayContaining(['incident.log', 'part.0002.log']));
});
