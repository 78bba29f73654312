import { isCancelled, messageFor } from '#shared/errors';
import { levelEvidence } from '#shared/log/format';
import { BARS, barEdges, periodOf, type LevelSpread, type Period, type Timeline } from '#shared/log/timeline';
import { clamp } from '#shared/range';
import { callThroughChanges } from '../../base/client';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import type { Pane } from '../../view/pane/pane';
import type { TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';
import { timelineOf } from '../log/timeline';
import { clockIn } from '../log/times';

/** A period of a log, cut into bars. */
export interface Chart {
  timeline: Timeline;
  period: Period;
  /** The offset at which each bar starts, and then that at which the last ends. */
  edges: number[];
}

/** Some bars, both ends included. `bar` is the end that the keys move. */
export interface Picked {
  anchor: number;
  bar: number;
}

export function endsOf({ anchor, bar }: Picked): [first: number, last: number] {
  return [Math.min(anchor, bar), Math.max(anchor, bar)];
}

interface ChartState {
  /** Absent unless the log's times are in order. */
  chart?: Chart;
  /** Those that the user has zoomed to, the narrowest last. */
  zooms: Period[];
  picked?: Picked;
  levels?: LevelSpread;
  /** Why they could not be counted. */
  problem?: string;
  /** The user has stopped their count. */
  paused: boolean;
}

export const chartPart = statePart<ChartState>({ zooms: [], paused: false });

/** A log whose samples showed no levels may yet have a few, but until one turns up its zeros say nothing. */
export function knowsLevels({ file: { log } }: TextState, { errors, warnings }: LevelSpread): boolean {
  return log !== undefined && (levelEvidence(log) !== 'none' || [...errors, ...warnings].some(Boolean));
}

/** A bar's number may have a fraction. */
export function timeOfBar({ period: { start, end } }: Chart, bar: number): number {
  return start + ((end - start) * bar) / BARS;
}

/** The bar that holds an offset, or the nearest. */
export function barOf({ edges }: Chart, offset: number): number {
  return clamp(
    edges.findLastIndex((edge) => edge <= offset),
    0,
    BARS - 1,
  );
}

function chartOf(timeline: Timeline | undefined, zoom?: Period): Chart | undefined {
  if (!timeline?.ordered || timeline.points.at(-1)!.time <= timeline.points[0]!.time) return undefined;
  const period = zoom ?? periodOf(timeline.points);
  return { timeline, period, edges: barEdges(timeline.points, period) };
}

function trackPeriod({ session }: Pane): void {
  whenChanged(
    session,
    (state) => [state.file.generation, clockIn(state)?.kind, state.file.log?.choice],
    () => chartPart.set(session, { zooms: [], picked: undefined, levels: undefined }),
  );
  let shown: Period | undefined;
  const show = (timeline: Timeline | undefined, zoom?: Period): void => {
    // While the log only grows, the old levels stand until the new ones come.
    const stale = shown !== (shown = zoom) && { levels: undefined, picked: undefined };
    chartPart.set(session, { chart: chartOf(timeline, zoom), ...stale });
  };
  whenChanged(
    session,
    (state) => {
      const points = timelineOf(state)?.points;
      return chartPart.of(state).zooms.at(-1) ?? [points?.length, points?.[0], points?.at(-1)];
    },
    (_, signal) => {
      const period = chartPart.of(session.get()).zooms.at(-1);
      if (!period) return show(timelineOf(session.get()));
      callThroughChanges('timeline', { tab: session.tab.id, period }, signal).then(
        (close) => show(close, period),
        report,
      );
    },
  );
}

/** They are counted only while they are in sight. */
function trackLevels(pane: Pane): void {
  const { session } = pane;
  whenChanged(
    session,
    (state) => {
      const { chart, paused } = chartPart.of(state);
      if (!chart || !pane.get().area || !useWorkspace.getState().settings.timeline) return undefined;
      const { index, loading, log } = state.file;
      // A first pass wants every core.
      return { edges: chart.edges, scanning: index.running && !paused && loading?.progress === undefined, log };
    },
    (wanted, signal) => {
      if (!wanted) return;
      const params = { tab: session.tab.id, edges: wanted.edges, scanning: wanted.scanning };
      callThroughChanges('watchLevels', params, signal, (levels) =>
        chartPart.set(session, { levels, problem: undefined }),
      ).catch((error: unknown) => isCancelled(error) || chartPart.set(session, { problem: messageFor(error) }));
    },
    [pane.store, useWorkspace],
  );
}

export function trackChart(pane: Pane): void {
  trackPeriod(pane);
  trackLevels(pane);
}
