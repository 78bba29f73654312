import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseSize } from '#shared/quantities';
import { expect, test } from '../support/app';
import { writeIncident } from '../support/incident';

// By default the log is just over the size at which a span of time is read whole.
const { FATHOM_WALK_SIZE = '80MB', FATHOM_WALK_SHOTS } = process.env;

for (const theme of ['light', 'dark']) {
  test(`by keys alone: find a burst, hide the noise, read its cause and export the span, in the ${theme} theme`, async ({
    fathom,
  }) => {
    const bytes = parseSize(FATHOM_WALK_SIZE);
    test.setTimeout(test.info().timeout + bytes / 20_000);
    const afterScan = { timeout: 15_000 + bytes / 100_000 };
    const viewer = await (await fathom.launch([writeIncident(fathom.scratch.path('shop.log'), bytes)])).ready();
    const { page } = viewer;
    const timeline = page.getByTestId('timeline');
    const look = (step: string) =>
      FATHOM_WALK_SHOTS && page.screenshot({ path: join(FATHOM_WALK_SHOTS, `${theme}-${step}.png`) });
    await viewer.command(`Theme: ${theme}`);

    await expect(timeline.locator('.timeline-errors').last()).toHaveAttribute('d', /^M/);
    await expect(timeline.locator('.timeline-estimate')).toHaveCount(0, afterScan);
    await look('1-open');
    await viewer.press('u');
    await expect(viewer.current).toContainText(/T10:03:00\.\d+Z ERROR \[orders\] no connection/);
    const firstError = (await viewer.current.textContent())!;
    await look('2-burst');

    await viewer.filter('healthz', 'Shift+Enter');
    await expect(viewer.viewport).not.toContainText('healthz');
    await expect(viewer.current).toHaveText(firstError);
    await look('3-noise');

    await viewer.press('/');
    await viewer.type('pool');
    await viewer.press('Enter', 'l');
    await expect(viewer.results).toBeFocused();
    await expect(viewer.findBar).toContainText(/2 of [\d,]+$/, afterScan);
    await viewer.press('ArrowUp', 'b');
    await expect(viewer.current).toContainText(
      'T10:01:40.000Z WARN  [orders] configuration reloaded: pool size 64 -> 2',
    );
    await expect(viewer.current).toHaveClass(/bookmarked/);
    await expect(viewer.top).toContainText('T10:01:3');
    await look('4-cause');

    await viewer.press('m', 'Shift+ArrowLeft', 'Enter');
    await expect(timeline).toHaveAccessibleName(/from 2026-05-01 09:5\d:\d\d to 2026-05-01 10:0[56]/);
    await expect(timeline.locator('.timeline-errors').first()).toHaveAttribute('d', /^M/);
    await look('5-span');

    const target = fathom.scratch.path('incident.log');
    await viewer.saveAs(target);
    await viewer.command('Export the timeline’s span');
    const [since, until] = [await page.getByLabel('Since').inputValue(), await page.getByLabel('Until').inputValue()];
    await look('6-export');
    await viewer.press('Tab', 'Enter');
    await expect(page.getByText(/^Exported/)).toBeVisible(afterScan);
    const exported = readFileSync(target, 'utf8');
    const stamps = exported.match(/^\S{19}(?=\.)/gm)!.map((stamp) => stamp.replace('T', ' '));
    expect([stamps[0], stamps.at(-1)]).toEqual([since, until]);
    expect(exported).toContain('pool size 64 -> 2');
    expect(exported).toContain(`${firstError}\nSQLException: timed out\n`);
    expect(exported).not.toContain('healthz');
  });
}
