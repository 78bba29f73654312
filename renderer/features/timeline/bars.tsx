import { useMemo, type ReactNode } from 'react';
import { BARS, type LevelSpread } from '#shared/log/timeline';
import { heightsOf } from './bursts';

/** Shares of the chart's height. A bar that is not empty has at least the stub's. */
const HEIGHTS = { stub: 0.06, errors: 0.9, warnings: 0.45, hits: 0.28 };

function ofTallest(values: readonly number[]): number[] {
  const tallest = Math.max(...values) || 1;
  return values.map((value) => value / tallest);
}

const scaled = (heights: number[], by: number): number[] =>
  heights.map((height) => height && Math.max(HEIGHTS.stub, height * by));

/** Bars one unit apart, each from its base upwards. */
function path(heights: readonly number[], baseOf: (bar: number) => number, from = 0, to = BARS): string {
  const bar = (height: number, i: number): string =>
    height > 0 && i >= from && i < to
      ? `M${i} ${(1 - baseOf(i)).toFixed(3)}v-${height.toFixed(3)}h.8v${height.toFixed(3)}z`
      : '';
  return heights.map(bar).join('');
}

function LevelBars({ levels }: { levels: LevelSpread }): ReactNode {
  const errors = scaled(heightsOf(levels.errors), HEIGHTS.errors);
  const warnings = scaled(heightsOf(levels.warnings), HEIGHTS.warnings);
  const part = (from: number, to: number, className?: string): ReactNode => (
    <g className={className}>
      <path className="timeline-warnings" d={path(warnings, (bar) => errors[bar]!, from, to)} />
      <path className="timeline-errors" d={path(errors, () => 0, from, to)} />
    </g>
  );
  return (
    <>
      {part(0, levels.counted)}
      {levels.counted < BARS && part(levels.counted, BARS, 'timeline-estimate')}
    </>
  );
}

interface BarsProps {
  edges: readonly number[];
  levels?: LevelSpread;
  hits?: readonly number[];
}

/** The volume behind, errors and warnings standing on the floor, and hits hanging from the top. */
export function Bars({ edges, levels, hits }: BarsProps): ReactNode {
  return useMemo(() => {
    const volume = scaled(ofTallest(edges.slice(1).map((end, i) => end - edges[i]!)), 1);
    const marks = scaled(ofTallest(hits ?? []), HEIGHTS.hits);
    return (
      <svg viewBox={`0 0 ${BARS} 1`} preserveAspectRatio="none">
        <path className="timeline-volume" d={path(volume, () => 0)} />
        {levels && <LevelBars levels={levels} />}
        <path className="timeline-hits" d={path(marks, (bar) => 1 - marks[bar]!)} />
      </svg>
    );
  }, [edges, levels, hits]);
}
