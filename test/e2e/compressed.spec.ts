import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app';
import { accessibilityFaults } from '../support/axe';
import { numbered } from '../support/files';
import { packedBy } from '../support/packed';

const packsOf = ({ scratch }) => {
  const folder = join(scratch.home, 'cache/unpacked');
  return existsSync(folder) ? readdirSync(folder) : [];
};

function bundle({ scratch }, command: string) {
  for (const node of ['a', 'b']) {
    mkdirSync(scratch.path(node));
    scratch.file(
      `${node}/app.log`,
      numbered(200_000, (n) => `${node} ${n}`),
    );
  }
  scratch.file(
    'a/old.log.xz',
    packedBy(
      'xz',
      numbered(5, (n) => `old ${n}`),
    ),
  );
  scratch.file('<b>notes', 'a note\n');
  execSync(`${command} a/app.log a/old.log.xz b/app.log '<b>notes'`, { cwd: scratch.folder });
}

test('a compressed file comes back at its place with its bookmarks, from the cache or without it', async ({
  fathom,
}) => {
  let viewer = await fathom.open(packedBy('zstd', numbered(2_000_000)), [], 'app.log.zst');
  await viewer.goTo('1500000');
  await expect(viewer.current).toHaveText('line 1500000');
  await viewer.press('b');
  await expect(viewer.status).toContainText('2,000,000 lines');
  for (const cached of [true, false]) {
    // The copy gets its name a moment after its last line has been counted.
    await expect.poll(() => packsOf(fathom)).toEqual([expect.stringMatching(/\.pack$/)]);
    if (!cached) {
      await viewer.command('Empty the cache');
      await viewer.says(/^Removed [\d.]+ [KM]B from the cache\.$/);
      expect(packsOf(fathom)).toEqual([]);
    }
    await viewer.quit();
    viewer = await (await fathom.launch()).ready();
    await expect(viewer.viewport).toContainText('line 1500000');
    await expect(viewer.status).toContainText('2,000,000 lines');
    await viewer.press('Home');
    await expect(viewer.top).toHaveText('line 1');
    await viewer.press('F2');
    await expect(viewer.current).toHaveText('line 1500000');
  }
  await viewer.find('line 199999');
  await expect(viewer.findBar).toContainText('11');
});

test('a tab that is restored behind another unpacks nothing until it is shown', async ({ fathom }) => {
  const paths = [
    fathom.scratch.file('old.gz', packedBy('gzip', numbered(500_000))),
    fathom.scratch.file('new.log', 'new\n'),
  ];
  let viewer = await (await fathom.launch(['--no-cache', ...paths])).ready();
  await expect(viewer.top).toHaveText('new');
  await viewer.quit();
  viewer = await (await fathom.launch()).ready();
  await expect(viewer.status).toContainText('1 line');
  expect(packsOf(fathom)).toEqual([]);
  await viewer.tabs.first().click();
  await expect(viewer.status).toContainText('500,000 lines');
  expect(packsOf(fathom)).toHaveLength(1);
});

for (const [name, command] of [
  ['bundle.zip', 'zip -q bundle.zip'],
  ['bundle.tgz', 'tar czf bundle.tgz'],
]) {
  test(`${name} lists its files, opens those that are picked, and brings them back`, async ({ fathom }) => {
    bundle(fathom, command);
    let viewer = await fathom.launch([name]);
    const rows = viewer.page.getByTestId('members').getByRole('listitem');
    await expect(rows).toHaveText([/^<b>notes.*7 B$/, /^a\/app\.log.*1\.6 MB$/, /^a\/old\.log\.xz/, /^b\/app\.log/]);
    expect(await accessibilityFaults(viewer.page)).toEqual([]);

    await viewer.button('a/old.log.xz').click();
    await expect(viewer.rows).toHaveText(['old 1', 'old 2', 'old 3', 'old 4', 'old 5']);
    await viewer.press('Control+w');
    await viewer.page.getByLabel('Filter by name').fill('APP');
    await expect(rows).toHaveCount(2);
    await viewer.press('ArrowDown', 'Space', 'ArrowDown', 'Space', 'Enter');
    await expect(viewer.tabs).toHaveText([name, 'app.loga', 'app.logb']);
    await expect(viewer.top).toHaveText('a 1');
    await viewer.tabs.last().click();
    await expect(viewer.top).toHaveText('b 1');
    await viewer.goTo('150000');
    await expect(viewer.current).toHaveText('b 150000');
    await viewer.command('Copy location');
    await expect.poll(() => viewer.clipboard()).toMatch(/bundle\.\w+ --member b\/app\.log --at 150000$/);

    await viewer.quit();
    viewer = await (await fathom.launch()).ready();
    await expect(viewer.viewport).toContainText('b 150000');
    await viewer.tabs.nth(1).click();
    await expect(viewer.top).toHaveText('a 1');
  });
}

test('an archive of one file shows that, and --member opens one in a browser', async ({ fathom }) => {
  bundle(fathom, 'tar cjf one.tbz a/app.log; tar cf all.tar');
  await expect((await fathom.launch(['one.tbz'])).top).toHaveText('a 1');
  const viewer = await fathom.browse(await fathom.serve(['all.tar', '--member', 'b/app.log']));
  await expect(viewer.top).toHaveText('b 1');
  await expect(viewer.tabs).toHaveText(['app.log']);
});

test('an archive that is cut off lists what it has and says so, and an encrypted file says why it stays shut', async ({
  fathom,
}) => {
  bundle(fathom, 'tar czf whole.tgz');
  execSync('head -c 700000 whole.tgz > cut.tgz; zip -q -P secret shut.zip a/app.log b/app.log', {
    cwd: fathom.scratch.folder,
  });
  const viewer = await fathom.launch(['shut.zip', 'cut.tgz']);
  await viewer.says('The gzip data in cut.tgz is cut off');
  await viewer.button('b/app.log').click();
  await expect(viewer.top).toHaveText('b 1');
  await viewer.says('The gzip data in cut.tgz is cut off');
  await viewer.tabs.first().click();
  await viewer.says('Cannot be opened: it is encrypted');
  await viewer.button('a/app.log').click();
  await viewer.says('Cannot open a/app.log in shut.zip: it is encrypted.');
});
