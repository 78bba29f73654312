import { useMemo, type MouseEvent, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { usePane, useSessionState } from '../pane/context';
import { jumpTo } from '../pane/jumps';
import { hitsOf } from '../pane/pane';

/** A click this many pixels from a mark is meant for it. */
const REACH_PIXELS = 5;

const WIDTH = 10;
/** The strip's own units from top to bottom. They are about as large as pixels. */
const HEIGHT = 700;

function mark(share: number, width: number, height: number): string {
  return `M${WIDTH} ${(share * (HEIGHT - height)).toFixed(1)}v${height}h-${width.toFixed(1)}v-${height}z`;
}

/** Shows where in the file the hits and the pins of the pane's hooks are. A longer mark stands for more hits. */
export function OverviewStrip(): ReactNode {
  const pane = usePane();
  const kinds = pane.hooks.flatMap((hook) => hook.pins ?? []);
  const bins = useSessionState((state) => hitsOf(pane, state)?.bins(state));
  const places = useSessionState(useShallow((state) => kinds.map((kind) => kind.places(state))));
  const size = useSessionState((state) => state.file.size);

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
    const pin = nearest(pins, ({ offset }) => offset / size);
    const bin = nearest(bins?.flatMap((count, i) => (count > 0 ? i : [])) ?? [], (i) => (i + 0.5) / bins!.length);
    if (pin) pin.kind.go(pane, pin.offset);
    else if (bin === undefined) jumpTo(pane, Math.floor(share * size));
    else hitsOf(pane, pane.session.get())?.go(pane, Math.floor((bin / bins!.length) * size));
  };
  return (
    <svg
      className="overview"
      data-testid="overview"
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
          d={places[i]!.map(({ offset }) => mark(offset / size, WIDTH, 5)).join('')}
        />
      ))}
    </svg>
  );
}
