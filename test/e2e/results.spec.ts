import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

const LOG = numbered(200_000, (n) => `${n % 1000 === 0 ? 'needle' : 'hay'} ${n}`);

test('the results list the hits, and a click or a key shows one in context', async ({ fathom }) => {
  const viewer = await fathom.open(LOG);
  await viewer.find('needle');
  await viewer.findBar.getByRole('button', { name: 'Show results' }).click();
  await viewer.says('200 matching lines');
  await expect(viewer.results.locator('.current')).toHaveText('needle 1000');
  await viewer.resultRows.nth(4).click();
  await expect(viewer.current).toHaveText('needle 5000');
  await expect(viewer.viewport).toContainText('hay 4999needle 5000hay 5001');
  await expect(viewer.findBar).toContainText('5 of 200');

  await viewer.press(...Array(60).fill('ArrowDown'), 'ArrowUp');
  await expect(viewer.current).toHaveText('needle 64000');
  await viewer.press('End');
  await expect(viewer.current).toHaveText('needle 200000');
  await viewer.press('7');
  await expect(viewer.current).toHaveText('needle 141000');
  await viewer.press('Home', 'ArrowDown', 'Enter');
  await expect(viewer.current).toHaveText('needle 2000');
  await expect(viewer.viewport).toBeFocused();
  await viewer.press('5', 'n');
  await expect(viewer.results.locator('.current')).toHaveText('needle 106000');

  await viewer.press('F6');
  await expect(viewer.results).toBeFocused();
  await viewer.press('Control+j');
  await expect(viewer.results).toBeHidden();
  await expect(viewer.viewport).toBeFocused();
});

test('with no search they list the filters’ lines under the full file, with bookmarks among them', async ({
  fathom,
}) => {
  const viewer = await fathom.open(LOG, ['--at', '1500']);
  await expect(viewer.target).toHaveText('hay 1500');
  await viewer.press('l');
  await viewer.says('Search, filter or set a bookmark');
  await viewer.press('Escape', 'b');
  await expect(viewer.resultRows).toHaveText(['hay 1500']);
  await viewer.filter('needle');
  await expect(viewer.target).toHaveText('hay 1500');
  await viewer.says('200 filtered lines · 1 bookmark');
  await viewer.press('F6', 'Home', 'ArrowDown');
  await expect(viewer.results).toContainText('needle 1000hay 1500needle 2000');
  await expect(viewer.results.locator('.current')).toHaveClass(/bookmarked/);

  await viewer.press('t');
  await expect(viewer.viewport).not.toContainText('hay');
  await viewer.press('ArrowDown');
  await expect(viewer.viewport).toContainText('hay 1999needle 2000hay 2001');
});

test('they can be selected from and exported, and follow growth and truncation', async ({ fathom }) => {
  const viewer = await fathom.open('a needle\nhay\nmarked\nhay\nneedle b\nneedle c\n');
  await viewer.goTo('3');
  await viewer.press('b');
  await viewer.find('needle');
  await viewer.press('Control+j');
  await expect(viewer.resultRows).toHaveText(['a needle', 'marked', 'needle b', 'needle c']);
  await viewer.resultRows.nth(0).locator('.gutter').click();
  await viewer.resultRows
    .nth(2)
    .locator('.gutter')
    .click({ modifiers: ['Shift'] });
  await viewer.press('Control+Shift+C');
  await expect.poll(() => viewer.clipboard()).toBe('1:a needle\n3:marked\n5:needle b\n');

  await viewer.press('Escape');
  await viewer.saveAs(fathom.scratch.path('out.log'));
  await viewer.button('Export the results').click();
  await viewer.button('Export…').click();
  await viewer.says(/^Exported/);
  expect(readFileSync(fathom.scratch.path('out.log'), 'utf8')).toBe('a needle\nmarked\nneedle b\nneedle c\n');

  await viewer.press('f');
  appendFileSync(
    viewer.path,
    numbered(500, (n) => `needle ${n}\nhay`),
  );
  await expect(viewer.resultRows.last()).toHaveText('needle 500');
  writeFileSync(viewer.path, 'new needle\n');
  await expect(viewer.resultRows).toHaveText(['new needle']);
});

test('the pane, its height and the search come back after a restart', async ({ fathom }) => {
  const first = await fathom.open(LOG);
  await first.find('needle 1\\d000$', 'Alt+r');
  await first.press('Control+j');
  const height = async (viewer) => (await viewer.results.boundingBox())!.height;
  const before = await height(first);
  const { x, y } = (await first.page.getByRole('separator', { name: 'Height of the results' }).boundingBox())!;
  await first.drag([x + 400, y + 10], [x + 400, y - 90]);
  await expect.poll(() => height(first)).toBeCloseTo(before + 100, 0);
  await expect(first.current).toHaveText('needle 10000');
  await first.quit();

  const second = await (await fathom.launch()).ready();
  await expect(second.findBar).toContainText('10 matching lines');
  await expect(second.resultRows).toHaveCount(10);
  expect(await height(second)).toBeCloseTo(before + 100, 0);
  await expect(second.viewport).toBeFocused();
});

test('their thumb runs evenly over the hits', async ({ fathom }) => {
  const viewer = await fathom.open(numbered(300_000, (n) => `${n > 280_000 ? 'needle' : 'hay'} ${n}`));
  await viewer.find('needle');
  await viewer.press('Control+j');
  // The find bar has a count of its own, which may come before the pane has its rows, its count or the first hit.
  await expect(viewer.page.getByRole('region', { name: 'Results pane' })).toContainText('20,000 matching lines');
  await expect(viewer.results.locator('.current')).toHaveText('needle 280001');
  const track = (await viewer.page.getByRole('scrollbar', { name: 'Place in the results' }).boundingBox())!;
  await viewer.page.mouse.click(track.x + 7, track.y + track.height / 2);
  await expect(viewer.resultRows.first()).toHaveText(/needle (289[89]|290[01])\d\d/);
});

test('/ searches as less does, and Shift+G goes to the end', async ({ fathom }) => {
  const viewer = await fathom.open(LOG);
  await viewer.press('/');
  await viewer.type('needle');
  await expect(viewer.current).toHaveText('needle 1000');
  await viewer.press('Enter');
  await expect(viewer.viewport).toBeFocused();
  await viewer.press('n');
  await expect(viewer.current).toHaveText('needle 2000');
  await viewer.press('/');
  await viewer.page.keyboard.insertText('needle 19');
  await viewer.press('Enter', 'n');
  await expect(viewer.current).toHaveText('needle 190000');
  await viewer.press('Shift+G');
  await expect(viewer.bottom).toHaveText('needle 200000');
});
