import type { TimeSpan } from '#shared/api/query';
import { FathomError } from '#shared/errors';
import { DAY_MS, MINUTE_MS, formatZone } from '#shared/log/calendar';
import { offsetAtTime, timeAtOffset, wallAt, type Period } from '#shared/log/timeline';
import { editSettings, useWorkspace } from '../../base/workspace';
import { jumpTo } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { here } from '../../view/selection/selection';
import type { Session } from '../../view/session/session';
import { timelineOf } from '../log/timeline';
import { clockIn, conversionOf, showInstant, zoneOf } from '../log/times';
import { barOf, chartPart, endsOf, timeOfBar, type Chart, type Picked } from './chart';

/** The chart, which is brought on screen; or a sentence that says why there is none. */
export function needChart(session: Session): Chart {
  const state = session.get();
  const { chart } = chartPart.of(state);
  if (chart && !useWorkspace.getState().settings.timeline) editSettings({ kind: 'timeline', timeline: true });
  if (chart) return chart;
  if (!clockIn(state)) throw new FathomError('unsupported', 'No times recognised in this file, so it has no timeline.');
  if (!timelineOf(state)) throw new FathomError('busy', 'The timeline is still being read.');
  throw new FathomError('unsupported', 'The times of this log do not rise, so it has no timeline.');
}

/** It is widened to whole seconds, so that its ends can be written as a filter's. */
function periodOfBars(chart: Chart, picked: Picked): Period {
  const [first, last] = endsOf(picked);
  const [start, end] = [timeOfBar(chart, first), timeOfBar(chart, last + 1)];
  return { start: Math.floor(start / 1000) * 1000, end: Math.ceil(end / 1000) * 1000 };
}

/** Picks the bar that the text is at, unless some are picked, and gives the timeline the keyboard. */
export function pickSpan(pane: Pane): void {
  const { session } = pane;
  const bar = barOf(needChart(session), here(pane));
  chartPart.set(session, { picked: chartPart.of(session.get()).picked ?? { anchor: bar, bar } });
  session.set({ summoned: 'timeline' });
}

export function zoomToPicked(pane: Pane): void {
  const { chart, picked, zooms } = chartPart.of(pane.session.get());
  if (!chart || !picked) return;
  const period = periodOfBars(chart, picked);
  const { points } = chart.timeline;
  if (period.end - period.start >= chart.period.end - chart.period.start)
    return chartPart.set(pane.session, { picked: undefined });
  chartPart.set(pane.session, { zooms: [...zooms, period] });
  const now = timeAtOffset(points, here(pane));
  if (now < period.start || now >= period.end) jumpTo(pane, Math.ceil(offsetAtTime(points, period.start)));
}

export function widenSpan(session: Session): void {
  chartPart.set(session, { zooms: chartPart.of(session.get()).zooms.slice(0, -1), picked: undefined });
}

/** The bars that are picked, or else the period that has been zoomed to, as the user would write it. */
export function spanOnTimeline(session: Session, chart = needChart(session)): TimeSpan {
  const state = session.get();
  const { timeline } = chart;
  const { points } = timeline;
  const { picked, zooms } = chartPart.of(state);
  const period = picked ? periodOfBars(chart, picked) : zooms.at(-1);
  if (!period) throw new FathomError('invalid', 'Drag over the timeline first, or press M to pick a span there.');
  const [first, last] = [period.start, period.end - 1000];
  if (timeline.clock.kind === 'uptime') return { since: `${first / 1000}.0`, until: `${last / 1000}.9`, zone: 'log' };
  if (timeline.clock.kind === 'dateless' && last - first >= DAY_MS)
    throw new FathomError('invalid', 'This log has no dates, so a span must be shorter than a day.');
  const conversion = conversionOf(state);
  const zoneAt = (time: number): number =>
    conversion ? zoneOf(time, conversion) : Math.round((wallAt(points, time) - time) / MINUTE_MS);
  // Where the clocks are put back an hour comes twice, and only a time's offset says which is meant.
  const needsZone = points.some(({ time }) => zoneAt(time) !== zoneAt(points[0]!.time));
  const write = (time: number): string =>
    showInstant(timeline, time, conversion) + (needsZone ? formatZone(zoneAt(time)) : '');
  return {
    since: write(first),
    until: write(last),
    near: Math.ceil(offsetAtTime(points, first)),
    zone: conversion?.to ?? 'log',
  };
}
