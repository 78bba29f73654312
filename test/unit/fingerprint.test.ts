import { mkdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { SOURCE_FOLDERS, fingerprintOf } from '../../build/fingerprint';
import { Scratch } from '../support/files';

test.each([
  ['a source is edited', true, (scratch) => scratch.file('shared/a.ts', 'changed')],
  ['an older source takes the place of one', true, (scratch) => utimesSync(scratch.path('shared/a.ts'), 1, 1)],
  ['a source is deleted', true, (scratch) => rmSync(scratch.path('shared/a.ts'))],
  ['the compiler’s settings change', true, (scratch) => scratch.file('tsconfig.base.json', '{}')],
  ['the build writes a file of its own', false, (scratch) => scratch.file('electron/a.generated.ts', '')],
  ['a link leads nowhere', false, (scratch) => symlinkSync('nowhere', scratch.path('shared/.#a.ts'), 'junction')],
])('when %s, the build is stale: %s', async (_, stale, change) => {
  const scratch = new Scratch();
  onTestFinished(() => scratch.remove());
  for (const folder of [...SOURCE_FOLDERS, 'build']) mkdirSync(scratch.path(folder));
  scratch.file('shared/a.ts', 'a');
  const before = await fingerprintOf(scratch.folder);
  change(scratch);
  expect((await fingerprintOf(scratch.folder)) !== before).toBe(stale);
});
