import { useMemo, type MouseEvent, type ReactNode } from 'react';
import { showBookmark } from '../bookmarks/bookmarks';
import { findFrom } from '../find/find';
import { jumpTo } from '../navigation/jumps';
import { useSession, useSessionState } from '../session/hooks';

/** A click this many pixels from a mark is meant for it. */
const REACH_PIXELS = 5;

const WIDTH = 10;
/** The strip's own units from top to bottom. They are about as large as pixels. */
const HEIGHT = 700;

function mark(share: number, width: number, height: number): string {
  return `M${WIDTH} ${(share * (HEIGHT - height)).toFixed(1)}v${height}h-${width.toFixed(1)}v-${height}z`;
}

/** Shows where in the file the hits and the bookmarks are. A longer mark stands for more hits. */
export function OverviewStrip(): ReactNode {
  const session = useSession();
  const bins = useSessionState((state) => (state.find.status ?? state.filterScan.status)?.bins);
  const bookmarks = useSessionState((state) => state.bookmarks);
  const size = useSessionState((state) => state.file.size);
  const placed = useMemo(() => bookmarks.filter(({ stale }) => !stale), [bookmarks]);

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
    const bookmark = nearest(placed, ({ offset }) => offset / size);
    const bin = nearest(bins?.flatMap((count, i) => (count > 0 ? i : [])) ?? [], (i) => (i + 0.5) / bins!.length);
    if (bookmark) showBookmark(session, bookmark);
    else if (bin !== undefined && session.get().find.status)
      void findFrom(session, Math.floor((bin / bins!.length) * size));
    else jumpTo(session, Math.floor((bin === undefined ? share : bin / bins!.length) * size));
  };
  return (
    <svg
      className="overview"
      data-testid="overview"
      role="img"
      aria-label="Where the matches and bookmarks are"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      preserveAspectRatio="none"
      onMouseDown={(event) => event.preventDefault()}
      onClick={jump}
    >
      <path className="overview-hits" d={hits} />
      <path className="overview-bookmarks" d={placed.map(({ offset }) => mark(offset / size, WIDTH, 5)).join('')} />
    </svg>
  );
}
