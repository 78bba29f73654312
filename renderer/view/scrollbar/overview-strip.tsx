import { useMemo, type MouseEvent, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { MAIN_TEXT_ID } from '../../base/overlay';
import { usePane, useSessionState } from '../pane/context';
import { jumpTo } from '../pane/jumps';
import { hitsOf } from '../pane/pane';
import { useScale } from '../pane/pane-scale';
import { useHits } from '../pane/use-hits';
import { viewOf } from '../pane/views';
import { offsetAt, shareAt } from '../scroller/scale';

/** A click this many pixels from a mark is meant for it. */
const REACH_PIXELS = 5;

const WIDTH = 10;
/** The strip's own units from top to bottom. They are about as large as pixels. */
const HEIGHT = 700;
const BINS = 512;

function mark(share: number, width: number, height: number): string {
  return `M${WIDTH} ${(share * (HEIGHT - height)).toFixed(1)}v${height}h-${width.toFixed(1)}v-${height}z`;
}

/** Shows where along the scrollbar the hits and the pins of the pane's hooks are. A longer mark stands for more hits. */
export function OverviewStrip(): ReactNode {
  const pane = usePane();
  const kinds = pane.hooks.flatMap((hook) => hook.pins ?? []);
  const scale = useScale();
  const edges = useMemo(() => Array.from({ length: BINS + 1 }, (_, i) => offsetAt(scale, i, BINS)), [scale]);
  // To mark each of the lines on show would say nothing.
  const shown = useSessionState((state) => {
    const view = viewOf(pane, state);
    return view.kind === 'filtered' ? JSON.stringify(view.query) : undefined;
  });
  const found = useHits(edges, shown);
  const bins = found?.spread;
  const places = useSessionState(useShallow((state) => kinds.map((kind) => kind.places(state))));

  const hits = useMemo(() => {
    const most = Math.max(...(bins ?? []));
    return bins
      ?.map((count, i) => (count > 0 ? mark((i + 0.5) / bins.length, 3 + (4 * count) / most, 3) : ''))
      .join('');
  }, [bins]);

  const jump = ({ clientY, currentTarget }: MouseEvent): void => {
    const { top, height } = currentTarget.getBoundingClientRect();
    const share = (clientY - top) / height;
    const distance = (other: number): number => Math.abs(other - share) * height;
    const nearest = <T,>(items: readonly T[], shareOf: (item: T) => number): T | undefined =>
      items
        .filter((item) => distance(shareOf(item)) <= REACH_PIXELS)
        .sort((a, b) => distance(shareOf(a)) - distance(shareOf(b)))[0];
    const pins = kinds.flatMap((kind, i) => places[i]!.map(({ offset }) => ({ kind, offset })));
    const pin = nearest(pins, ({ offset }) => shareAt(scale, offset));
    const bin = nearest(bins?.flatMap((count, i) => (count > 0 ? i : [])) ?? [], (i) => (i + 0.5) / bins!.length);
    if (pin) pin.kind.go(pane, pin.offset);
    else if (bin === undefined) jumpTo(pane, offsetAt(scale, share));
    else hitsOf(pane, pane.session.get())?.go(pane, found!.edges[bin]!);
  };
  return (
    <svg
      className="overview"
      data-testid={pane.id === MAIN_TEXT_ID ? 'overview' : undefined}
      role="img"
      aria-label={`Where the ${['matches', ...kinds.map(({ name }) => name)].join(' and ')} are`}
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      preserveAspectRatio="none"
      onMouseDown={(event) => event.preventDefault()}
      onClick={jump}
    >
      <path className="overview-hits" d={hits} />
      {kinds.map(({ className }, i) => (
        <path
          key={className}
          className={className}
          d={places[i]!.map(({ offset }) => mark(shareAt(scale, offset), WIDTH, 5)).join('')}
        />
      ))}
    </svg>
  );
}
