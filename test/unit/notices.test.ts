import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gatherNotices } from '../../build/notices';
import { ROOT, Scratch } from '../support/files';

test('each library in the built notices has the text of a licence', () => {
  const notices = readFileSync(join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8').split(`\n${'-'.repeat(80)}\n`);
  const nameOf = (notice) => notice.split(' ')[0];
  expect(notices.map(nameOf)).toEqual(
    expect.arrayContaining(['zlib-streams', 'xz-decompress', 'imurmurhash', 'react', 'assemblyscript', 'Emscripten']),
  );
  expect(notices.filter((notice) => !/permission|redistribution/i.test(notice)).map(nameOf)).toEqual([]);
});

test('a library with no licence, or an empty one, fails the build', async () => {
  const scratch = new Scratch();
  onTestFinished(() => scratch.remove());
  mkdirSync(scratch.path('node_modules/bare'), { recursive: true });
  scratch.file('node_modules/bare/package.json', '{ "name": "bare", "version": "1.0.0", "license": "MIT" }');
  const gather = () => gatherNotices([scratch.path('node_modules/bare/index.js')]);
  await expect(gather()).rejects.toThrow('bare 1.0.0 has no licence text');
  scratch.file('node_modules/bare/LICENSE', '\n');
  await expect(gather()).rejects.toThrow('bare 1.0.0 has no licence text');
  scratch.file('node_modules/bare/LICENSE', 'Use it freely.');
  expect(await gather()).toContain('Use it freely.');
});
