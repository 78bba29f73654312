import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { clamp } from '#shared/range';
import { thumbOf } from '../../../../renderer/view/scrollbar/thumb';
import { visibleRows } from '../../../../renderer/view/scroller/on-screen';
import { Scroller } from '../../../../renderer/view/scroller/scroller';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const HEIGHT = 95;
const settle = () => vi.advanceTimersByTimeAsync(400);

/** A view of `file.count` rows of 10 bytes and 10 pixels, whose answers take the given times in turn. */
function scrollerOver(file: { count: number }, delays = [1]) {
  let calls = 0;
  const scroller = new Scroller(async (offset, before, after, signal) => {
    const at = Math.min(file.count, Math.floor(offset / 10));
    const [start, end] = [Math.max(0, at - before), Math.min(file.count, at + after)];
    const row = (i) => ({
      offset: i * 10,
      end: i * 10 + 10,
      text: '',
      widths: 1,
      ending: '\n',
      continued: false,
      line: i + 1,
    });
    const page = {
      rows: Array.from({ length: end - start }, (_, i) => row(start + i)),
      atStart: before > 0 && start === 0,
      atEnd: after > 0 && end === file.count,
    };
    await new Promise((done) => setTimeout(done, delays[calls++ % delays.length]));
    signal.throwIfAborted();
    return page;
  });
  scroller.setMeasure({ height: HEIGHT, lineHeight: 10, lineStarts: (row) => [row.offset] });
  scroller.show(0);
  return scroller;
}

/** The pixel of the whole view that is at the top of the screen. */
const pixelOf = ({ window, y }) => window.rows[0].offset + y;

test('any run of jumps, scrolls and refreshes ends where a plain list would, and never shows a gap', async () => {
  const step = fc.oneof(
    fc.record({ scroll: fc.integer({ min: -900, max: 900 }) }),
    fc.record({ show: fc.nat(5000) }),
    fc.constant({ end: true }),
    fc.constant({ refresh: true }),
  );
  const delays = fc.array(fc.nat(20), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 500 }),
    fc.array(fc.tuple(step, fc.boolean())),
    delays,
    async (count, steps, waits) => {
      const scroller = scrollerOver({ count }, waits);
      const within = (pixel) => clamp(pixel, 0, count * 10 - HEIGHT);
      const gaps: unknown[] = [];
      scroller.frame.subscribe(
        (frame) => frame.window && visibleRows(frame).length < Math.min(count, 10) && gaps.push(frame),
      );
      let expected = 0;
      for (const [action, wait] of steps as never as [Record<string, number>, boolean][]) {
        if ('scroll' in action) {
          await settle();
          scroller.scrollBy(action.scroll);
        } else if ('refresh' in action) scroller.refresh();
        else if ('end' in action) scroller.showEnd();
        else scroller.show(action.show);
        expected = within(
          'scroll' in action
            ? expected + action.scroll
            : 'end' in action
              ? Infinity
              : 'show' in action
                ? action.show - (action.show % 10)
                : expected,
        );
        if (wait) await settle();
      }
      await settle();
      expect(pixelOf(scroller.frame.getState() as never)).toBe(expected);
      expect(gaps).toEqual([]);
    },
  );
  await fc.assert(property);
});

test('steps that come faster than the rows are all made up', async () => {
  const scroller = scrollerOver({ count: 10_000 }, [15]);
  scroller.show(50_000);
  for (let i = 0; i < 100; i++) {
    scroller.scrollBy(-80);
    await vi.advanceTimersByTimeAsync(1);
  }
  await settle();
  expect(scroller.topOffset).toBe(42_000);
});

test('keys in both directions with no pause after a jump end where a plain list would, however slow the rows', async () => {
  const keys = fc.array(fc.tuple(fc.constantFrom(80, -80, 10, -10), fc.integer({ min: 1, max: 40 }), fc.nat(4)), {
    maxLength: 4,
  });
  const delays = fc.array(fc.constantFrom(1, 5, 30, 700), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(keys, delays, async (runs, waits) => {
    const scroller = scrollerOver({ count: 10_000 }, waits);
    scroller.show(50_000);
    for (const [pixels, times, gap] of runs) {
      for (let i = 0; i < times; i++) {
        scroller.scrollBy(pixels);
        await vi.advanceTimersByTimeAsync(gap);
      }
    }
    await vi.advanceTimersByTimeAsync(20_000);
    expect(scroller.topOffset).toBe(runs.reduce((sum, [pixels, times]) => sum + pixels * times, 50_000));
  });
  await fc.assert(property);
});

test('keys wait for a jump whose target is being looked for, and one past the end cancels out none', async () => {
  const scroller = scrollerOver({ count: 10_000 }, [20]);
  await settle();
  const done = scroller.expectJump();
  scroller.scrollBy(80);
  scroller.show(5000);
  done();
  await settle();
  expect(scroller.topOffset).toBe(5080);
  scroller.showEnd();
  for (const pixels of [80, 80, -80]) scroller.scrollBy(pixels);
  await settle();
  expect(pixelOf(scroller.frame.getState() as never)).toBe(100_000 - HEIGHT - 80);
});

test('an action that is typed ahead of a slow jump is done where that lands', async () => {
  const scroller = scrollerOver({ count: 10_000 }, [20]);
  await settle();
  const places: number[] = [];
  const done = scroller.expectJump();
  scroller.afterSteps(() => places.push(scroller.topOffset));
  await vi.advanceTimersByTimeAsync(5000);
  scroller.show(5000);
  done();
  await settle();
  expect(places).toEqual([5000]);
});

test('rows that do not come hold back neither a wheel that turns round nor, for long, a key', async () => {
  for (const [fleeting, pause] of [
    [true, 0],
    [false, 2500],
  ] as const) {
    const waits = [1];
    const scroller = scrollerOver({ count: 10_000 }, waits);
    await settle();
    waits[0] = 1e6;
    scroller.step({ pixels: 5000, fleeting });
    const edge = scroller.topOffset;
    await vi.advanceTimersByTimeAsync(pause);
    scroller.step({ pixels: -30, fleeting });
    expect(scroller.topOffset).toBe(edge - 30);
  }
});

test('with more than 2^32 rows the window stays small and the scrollbar right', async () => {
  const count = 2 ** 33;
  const scroller = scrollerOver({ count });
  scroller.show(count * 7.5);
  for (let i = 0; i < 200; i++) {
    await settle();
    scroller.scrollBy(100);
  }
  const frame = scroller.frame.getState();
  expect(visibleRows(frame)[0].line).toBe(count * 0.75 + 2001);
  expect(frame.window!.rows.length).toBeLessThan(150);
  expect(thumbOf(frame, [0, count * 10]).position).toBeCloseTo(0.75, 5);
});

test('following stays at the end until the user scrolls up, also with a reload on its way', async () => {
  const file = { count: 100 };
  const scroller = scrollerOver(file, [10]);
  scroller.following = true;
  scroller.showEnd();
  await settle();
  file.count = 500;
  scroller.refresh();
  await settle();
  expect(pixelOf(scroller.frame.getState() as never)).toBe(5000 - HEIGHT);
  file.count = 900;
  scroller.refresh();
  scroller.scrollBy(-30);
  await settle();
  expect([scroller.pinned, pixelOf(scroller.frame.getState() as never)]).toEqual([false, 5000 - HEIGHT - 30]);
});
