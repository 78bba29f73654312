import { useLayoutEffect, useMemo, useRef, type CSSProperties, type ReactElement, type ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import { useShallow } from 'zustand/react/shallow';
import { formatDuration } from '#shared/quantities';
import { clamp, type Range } from '#shared/range';
import type { Row } from '#shared/text/row';
import { useRowHighlights } from '../highlights/row-highlights';
import { readRow, type RowMeaning } from '../layout/tints';
import { currentOffset, selectionOf } from '../selection/selection';
import { useFrame, useSessionState } from '../session/hooks';
import { gapBefore, isLongPause } from '../timeline/gaps';
import type { Geometry } from './geometry';
import { gutterLabel } from './gutter';
import { visibleIndexes } from './on-screen';
import { RowText, type RowTextProps } from './row-view';
import type { RowWindow } from './row-window';

/** Sideways scrolling draws again only each time that it has gone this many columns. */
const COLUMN_STEP = 256;

interface DrawnRow {
  slot: number;
  text: RowTextProps;
  height: number;
  className: string;
  label: string;
  gap?: number;
}

function RowView({ index, style, rows }: RowComponentProps<{ rows: DrawnRow[] }>): ReactElement {
  const { text, className, label, gap } = rows[index]!;
  const { row } = text;
  return (
    <div role="listitem" className={className} style={style} data-offset={row.offset} data-line={row.line}>
      {/* The labels are drawn by CSS, so that a row's text is the file's text and nothing else. */}
      <div className="gutter" data-label={label} data-gap={gap === undefined ? undefined : formatDuration(gap)} />
      <div className="row-text">
        <RowText {...text} />
      </div>
    </div>
  );
}

const heightOf = (index: number, { rows }: { rows: DrawnRow[] }): number => rows[index]!.height;
const keyOf = (index: number, { rows }: { rows: DrawnRow[] }): number => rows[index]!.slot;

/**
 * The key of the first row on screen; the others count on from it. A row keeps its key as it scrolls, so it is not
 * drawn again, and after a jump the new rows take the old keys, so their elements are reused.
 */
function useFirstSlot(window: RowWindow, start: number): number {
  const last = useRef({ offset: -1, slot: 0 });
  const index = window.rows.findIndex(({ offset }) => offset === last.current.offset);
  const slot = last.current.slot + (index < 0 ? 0 : start - index);
  useLayoutEffect(() => void (last.current = { offset: window.rows[start]?.offset ?? -1, slot }));
  return slot;
}

function useMeanings(rawEscapes: boolean): (row: Row) => RowMeaning {
  const clock = useSessionState((state) => state.timeline?.clock);
  return useMemo(() => {
    const known = new WeakMap<Row, RowMeaning>();
    return (row) => known.get(row) ?? known.set(row, readRow(row, clock, rawEscapes)).get(row)!;
  }, [clock, rawEscapes]);
}

/** The rows on screen. It is drawn again when a row comes into view, not for each pixel of scrolling. */
export function RowList({ window, geometry }: { window: RowWindow; geometry: Geometry }): ReactNode {
  const { start, end } = useFrame(useShallow(visibleIndexes));
  const firstColumn = useFrame(({ x }) => Math.floor(x / geometry.cellWidth / COLUMN_STEP) * COLUMN_STEP);
  const firstSlot = useFirstSlot(window, start);
  const state = useSessionState(
    useShallow(({ file, options, bookmarks, timeline, find, anchor, caret }) => ({
      file,
      options,
      bookmarks,
      timeline,
      find,
      anchor,
      caret,
    })),
  );
  const meaningOf = useMeanings(geometry.rawEscapes);
  const highlightsOf = useRowHighlights(window.rows, state.find, geometry.rawEscapes);

  const { file, options, bookmarks } = state;
  const current = currentOffset(state) ?? -1;
  const selection = selectionOf(state);
  const lastColumn = firstColumn + 2 * COLUMN_STEP + Math.ceil(geometry.textWidth / geometry.cellWidth);
  const marked = bookmarks.filter(({ stale, offset }) => !stale && offset >= (window.rows[start]?.offset ?? 0));

  const rows = window.rows.slice(start, end).map((row, i): DrawnRow => {
    const index = start + i;
    const inRow = (range: Range | undefined, edge: keyof Range): number =>
      clamp(range?.[edge] ?? 0, row.offset, row.end);
    const holds = (offset: number): boolean => row.offset <= offset && offset < row.end;
    const { level, tints } = meaningOf(row);
    const highlights = highlightsOf(row);
    const gap = options.gaps && !row.hex ? gapBefore(window.rows, index, meaningOf) : undefined;
    const flags = {
      current: holds(Math.min(current, file.size - 1)),
      bookmarked: holds(marked.find(({ offset }) => offset >= row.offset)?.offset ?? -1),
      continued: row.continued,
      estimated: row.line === undefined && !row.hex,
      context: row.context,
      parted: options.filterSet.context > 0 && (window.rows[index - 1]?.end ?? row.offset) < row.offset,
      pause: gap !== undefined && isLongPause(gap, state.timeline, file),
      [`row-${level}`]: level,
      [`colored color-${highlights.lineColor}`]: highlights.lineColor !== undefined,
    };
    return {
      slot: firstSlot + i,
      height: window.tops[index + 1]! - window.tops[index]!,
      className: ['row', ...Object.keys(flags).filter((name) => flags[name])].join(' '),
      label: gutterLabel(row, i === 0, file, window.rows),
      gap,
      text: {
        ...{ row, geometry, tints, highlights, firstColumn, lastColumn, whitespace: options.whitespace },
        ...{ selectionStart: inRow(selection, 'start'), selectionEnd: inRow(selection, 'end') },
        ...{ hitStart: inRow(state.find.hit, 'start'), hitEnd: inRow(state.find.hit, 'end') },
      },
    };
  });

  const style: CSSProperties = {
    height: window.tops[end]! - window.tops[start]!,
    maxHeight: 'none',
    overflow: 'visible',
  };
  return (
    rows.length > 0 && (
      <List
        className={options.whitespace ? 'whitespace' : undefined}
        style={style}
        rowComponent={RowView}
        rowCount={rows.length}
        rowHeight={heightOf}
        rowKey={keyOf}
        rowProps={{ rows }}
        overscanCount={rows.length}
      />
    )
  );
}
