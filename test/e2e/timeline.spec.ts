import { appendFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app';
import { numbered } from '../support/files';

const stamp = (ms) => new Date(Date.UTC(2024, 4, 1, 10) + ms).toISOString();
const inBurst = (n) => (n >= 3600 && n < 3700) || (n >= 12_000 && n < 12_060);
const LOG = numbered(
  16_000,
  (n) => `${stamp(n * 1000)} ${inBurst(n) || n === 3590 ? 'ERROR' : n % 50 ? 'INFO' : 'WARN'} step ${n}`,
  0,
);

test('a drag zooms to a span, which has its counts and can be made a filter', async ({ fathom }) => {
  const viewer = await fathom.open(LOG);
  const timeline = viewer.page.getByTestId('timeline');
  const { x, y, width } = (await timeline.boundingBox())!;
  const at = (bar) => [x + ((bar + 0.5) * width) / 160, y + 10] as const;
  await viewer.page.mouse.move(...at(120));
  await expect(timeline).toContainText('60 errors, 0 warnings');

  await viewer.drag(at(39), at(30));
  await expect(timeline).toHaveAccessibleName('Timeline from 2024-05-01 10:49:59 to 2024-05-01 11:06:40');
  await expect(viewer.current).toContainText('step 2999');
  await viewer.button('Filter to the timeline’s span').click();
  await viewer.says('2024-05-01 10:49:59 – 11:06:39');
  await viewer.says('1,001 lines');
  await viewer.button('Widen the timeline again').click();
  await expect(timeline).toHaveAccessibleName('Timeline from 2024-05-01 10:00:00 to 2024-05-01 14:26:39');
});

test('U steps through the bursts, and says when it cannot tell', async ({ fathom }) => {
  const viewer = await fathom.open(LOG, [
    fathom.scratch.file(
      'plain.log',
      numbered(100, (n) => `${stamp(n * 1000)} x`),
    ),
  ]);
  await expect(viewer.page.getByTestId('timeline')).toBeVisible();
  for (const [key, step] of [
    ['u', /step 3(590|600)$/],
    ['u', /step 12000$/],
    ['Shift+U', /step 3(590|600)$/],
  ] as const) {
    await viewer.press(key);
    await expect(viewer.current).toHaveText(step);
  }
  await viewer.tabs.first().click();
  await expect(viewer.page.getByTestId('timeline')).toHaveAccessibleName(/10:01:40$/);
  await viewer.press('u');
  await viewer.says('No levels recognised in this file.');
});

test('a steady share of hits makes level bars while the log grows', async ({ fathom }) => {
  const line = (n) => `${stamp(n * 100)} INFO ${n % 4 ? 'miss' : 'seen'}`;
  const viewer = await fathom.open(numbered(32_000, line), ['--follow']);
  await viewer.find('seen');
  const heights = async () =>
    [...((await viewer.page.locator('.timeline-hits').getAttribute('d')) ?? '').matchAll(/v-([\d.]+)/g)].map(
      (bar) => +bar[1],
    );
  await expect.poll(async () => (await heights()).length).toBe(160);
  for (let round = 0; round < 5; round++) {
    appendFileSync(viewer.path, numbered(2000, line, 32_001 + 2000 * round));
    await expect(viewer.findBar).toContainText((8500 + 500 * round).toLocaleString('en'));
    const bars = await heights();
    expect(Math.min(...bars) / Math.max(...bars)).toBeGreaterThan(0.9);
  }
});

test('the marks of hits keep their places as the file grows and is cut short', async ({ fathom }) => {
  const lines = (count, first) =>
    numbered(count, (n) => `${stamp(n * 1000)} INFO ${n === 1205 ? 'seen' : 'miss'}`, first);
  const viewer = await fathom.open(lines(1600, 0));
  await viewer.find('seen');
  const expectAt = async (share: number) => {
    await expect(viewer.page.locator('.timeline-hits')).toHaveAttribute('d', new RegExp(`^M${160 * share} [^M]+$`));
    const markAt = async () =>
      /^M10 ([\d.]+)/.exec((await viewer.page.locator('.overview-hits').getAttribute('d')) ?? '')?.[1];
    await expect.poll(async () => Number(await markAt()) / 700).toBeCloseTo(share, 1);
  };
  await expectAt(0.75);
  appendFileSync(viewer.path, lines(3200, 1600));
  await expectAt(0.25);
  writeFileSync(viewer.path, lines(800, 803));
  await expectAt(0.5);
});

test('a span is one pass of an hour that the clock repeats', async ({ fathom }) => {
  const autumn = (n) => {
    const hours = n < 3600 ? 2 : 1;
    return `${new Date(Date.UTC(2024, 9, 27, hours, 0, n)).toISOString().slice(0, 19)}+0${hours}:00`;
  };
  const viewer = await fathom.open(
    numbered(7200, (n) => `${autumn(n)} ${n >= 5000 && n < 5020 ? 'ERROR' : 'INFO'} ${n}`, 0),
  );
  await expect(viewer.page.getByTestId('timeline')).toBeVisible();
  await viewer.press('u', 'b');
  await expect(viewer.viewport.locator('.bookmarked')).toContainText('ERROR 5000');
  await viewer.command('Filter to the timeline’s span');
  await viewer.says('46 lines');
});
