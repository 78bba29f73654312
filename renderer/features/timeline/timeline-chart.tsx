import { useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { BARS, offsetAtTime, timeAtOffset } from '#shared/log/timeline';
import { clamp } from '#shared/range';
import { describeTimes } from '#shared/quantities';
import { drag } from '../../base/controls/drag';
import { keyName } from '../../base/keys';
import { useFrame, usePane, useSessionState, useSummonedField } from '../../view/pane/context';
import { jumpTo } from '../../view/pane/jumps';
import { useHits } from '../../view/pane/use-hits';
import { conversionOf, showInstant } from '../log/times';
import { Bars } from './bars';
import { chartPart, endsOf, knowsLevels, timeOfBar, type Chart } from './chart';
import { describeLevels } from './describe-bars';
import { takeKey } from './keys';
import { zoomToPicked } from './span';

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 4;

const percent = (bars: number): string => `${(bars / BARS) * 100}%`;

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
  const known = useSessionState((state) => levels && knowsLevels(state, levels));
  const found = useHits(chart.edges);
  // Those of a moment ago will do while the log grows, but not after a zoom.
  const hits = found?.edges[0] === chart.edges[0] ? found : undefined;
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

  const pickedEnds = picked && endsOf(picked);
  // The tip tells of the bar under the pointer, or else of those that are picked.
  const pointed = dragging ? undefined : hover;
  const told = pointed === undefined ? pickedEnds : ([Math.floor(pointed), Math.floor(pointed)] as const);
  const times = told && (pointed === undefined ? describeTimes(show(told[0]), show(told[1] + 1)) : show(pointed));
  const counts = told && levels && (known ? describeLevels(levels, ...told) : 'No levels recognised');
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
      {pickedEnds && <b style={{ left: percent(pickedEnds[0]), right: percent(BARS - 1 - pickedEnds[1]) }} />}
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
