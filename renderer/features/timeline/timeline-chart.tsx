import { useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { BARS, offsetAtTime, timeAtOffset, type LevelSpread } from '#shared/log/timeline';
import { formatEstimate, plural } from '#shared/quantities';
import { clamp } from '#shared/range';
import { drag } from '../../base/controls/drag';
import { keyName } from '../../base/keys';
import { focusText } from '../../base/overlay';
import { useFrame, usePane, useSessionState, useSummonedField } from '../../view/pane/context';
import { jumpTo } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { useHits } from '../../view/pane/use-hits';
import { here } from '../../view/selection/selection';
import { conversionOf, showInstant } from '../log/times';
import { Bars } from './bars';
import { barOf, chartPart, timeOfBar, type Chart, type Picked } from './chart';
import { widenSpan, zoomToPicked } from './span';

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 4;
const STEPS: Record<string, number> = { Left: -1, Right: 1, PageUp: -10, PageDown: 10, Home: -BARS, End: BARS };

const percent = (bars: number): string => `${(bars / BARS) * 100}%`;

function levelsText({ errors, warnings, counted }: LevelSpread, first: number, last: number): string {
  const text = (counts: number[], noun: string): string => {
    const sum = counts.slice(first, last + 1).reduce((all, count) => all + count, 0);
    if (last < counted) return plural(sum, noun);
    return sum > 0 ? `${formatEstimate(sum)} ${noun}s` : `${noun}s not yet counted`;
  };
  return `${text(errors, 'error')}, ${text(warnings, 'warning')}`;
}

/** Returns whether the key is one of the timeline's. */
function takeKey(pane: Pane, chart: Chart, name: string): boolean {
  const { session } = pane;
  const at = barOf(chart, here(pane));
  const { picked = { anchor: at, bar: at } } = chartPart.of(session.get());
  const step = STEPS[name.replace('Shift+', '')];
  if (step) {
    const bar = clamp(picked.bar + step, 0, BARS - 1);
    const extending = name.startsWith('Shift+');
    chartPart.set(session, { picked: { anchor: extending ? picked.anchor : bar, bar } });
    if (!extending) jumpTo(pane, chart.edges[bar]!);
  } else if (name === 'Enter') zoomToPicked(pane);
  else if (name === 'Backspace') widenSpan(session);
  else if (name === 'Escape') focusText();
  else return false;
  return true;
}

/** Where the text is. It alone is drawn again as the text scrolls. */
function PlaceMark({ chart: { timeline, period } }: { chart: Chart }): ReactNode {
  const place = useFrame(({ window, y, pinned }) => {
    const time = timeAtOffset(timeline.points, pinned && y > 0 ? Infinity : (window?.offsetAt(y) ?? 0));
    return Math.round(((time - period.start) / (period.end - period.start)) * 2000) / 20;
  });
  return place >= 0 && place <= 100 && <i style={{ left: `${place}%` }} />;
}

/** A click goes to a time, and a drag zooms to a span. */
export function TimelineChart({ chart }: { chart: Chart }): ReactNode {
  const pane = usePane();
  const { session } = pane;
  const element = useSummonedField<HTMLDivElement>('timeline');
  const conversion = useSessionState(useShallow(conversionOf));
  const { levels, picked } = useSessionState(chartPart.of);
  const hits = useHits(chart.edges);
  const [hover, setHover] = useState<number>();
  const [focused, setFocused] = useState(false);
  const [dragging, setDragging] = useState(false);
  const show = (bar: number): string => showInstant(chart.timeline, timeOfBar(chart, bar), conversion);

  /** With its fraction. */
  const barAt = (clientX: number): number => {
    const { left, width } = element.current!.getBoundingClientRect();
    return clamp((clientX - left) / width, 0, 0.99999) * BARS;
  };
  const press = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    const anchor = barAt(event.clientX);
    let dragged = false;
    const follow = ({ clientX }: { clientX: number }): void => {
      setDragging((dragged ||= Math.abs(clientX - event.clientX) >= DRAG_PIXELS));
      if (dragged) chartPart.set(session, { picked: { anchor: Math.floor(anchor), bar: Math.floor(barAt(clientX)) } });
    };
    chartPart.set(session, { picked: undefined });
    drag(event, follow, () => {
      setDragging(false);
      if (dragged) zoomToPicked(pane);
      else jumpTo(pane, Math.floor(offsetAtTime(chart.timeline.points, timeOfBar(chart, anchor))));
    });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (takeKey(pane, chart, keyName(event))) event.preventDefault();
  };

  const ends = ({ anchor, bar }: Picked): [number, number] => [Math.min(anchor, bar), Math.max(anchor, bar)];
  const under = hover === undefined || dragging ? undefined : Math.floor(hover);
  const told = under === undefined ? picked && ends(picked) : ([under, under] as const);
  const times =
    told && (under === undefined ? `${show(told[0])} – ${show(told[1] + 1).replace(/^\S+ /, '')}` : show(hover!));
  const counts = told && levels && levelsText(levels, ...told);
  const middle = told && (told[0] + told[1] + 1) / 2;
  return (
    <div
      ref={element}
      className="timeline-chart"
      data-testid="timeline"
      role="slider"
      tabIndex={0}
      aria-label={`Timeline from ${show(0)} to ${show(BARS)}`}
      aria-valuemax={BARS - 1}
      aria-valuenow={picked?.bar ?? 0}
      aria-valuetext={told && [times, counts].join(' ')}
      onPointerDown={press}
      onMouseDown={(event) => event.preventDefault()}
      onPointerMove={({ clientX }) => setHover(barAt(clientX))}
      onPointerLeave={() => setHover(undefined)}
      onFocus={() => setFocused(true)}
      onBlur={() => setFocused(false)}
      onKeyDown={onKeyDown}
    >
      <PlaceMark chart={chart} />
      <Bars edges={chart.edges} levels={levels} hits={hits?.spread} />
      {picked && <b style={{ left: percent(ends(picked)[0]), right: percent(BARS - 1 - ends(picked)[1]) }} />}
      {middle !== undefined && (hover !== undefined || focused) && (
        <span className="timeline-tip floating" style={{ left: percent(middle), translate: percent(-middle) }}>
          <span className="mono">{times}</span>
          {counts && <span className="muted">{counts}</span>}
          {focused && <span className="muted">Shift+← → to pick more, Enter to zoom</span>}
        </span>
      )}
    </div>
  );
}
