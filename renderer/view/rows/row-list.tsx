import { useLayoutEffect, useMemo, useRef, type CSSProperties, type ReactElement, type ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import { useShallow } from 'zustand/react/shallow';
import { clamp, type Range } from '#shared/range';
import type { Row } from '#shared/api/row';
import { ansiTints, type Tint } from '../layout/ansi';
import type { Geometry } from '../layout/geometry';
import type { RowLook, Tag } from '../layout/looks';
import { mergeTints } from '../layout/tints';
import { useFrame, usePane, usePaneState, useSessionState } from '../pane/context';
import { gutterLabel } from '../pane/gutter';
import { viewOf } from '../pane/views';
import { visibleIndexes } from '../scroller/on-screen';
import type { RowWindow } from '../scroller/row-window';
import { currentOffset, selectionOf } from '../selection/selection';
import type { TextState } from '../session/session';
import { useRowLights } from './lights';
import { RowText, type RowTextProps } from './row-view';
import './rows.css';

/** Sideways scrolling draws again only each time that it has gone this many columns. */
const COLUMN_STEP = 256;

interface DrawnRow {
  slot: number;
  text: RowTextProps;
  height: number;
  className: string;
  label: string;
  gutterData: RowLook['gutterData'];
  tags: Tag[];
}

function RowView({ index, style, rows }: RowComponentProps<{ rows: DrawnRow[] }>): ReactElement {
  const { text, className, label, gutterData, tags } = rows[index]!;
  const { row } = text;
  return (
    <div role="listitem" className={className} style={style} data-offset={row.offset} data-line={row.line}>
      {/* The labels are drawn by CSS, so that a row's text is the file's text and nothing else. */}
      <div className="gutter" data-label={label} {...gutterData} />
      <div className="row-text">
        <RowText {...text} />
      </div>
      {tags.map(({ label, className, column }, i) => (
        <b
          key={i}
          className={`tag ${className}`}
          data-label={label}
          style={column === undefined ? undefined : { left: `calc(var(--cell) * ${column + 1.5})` }}
        />
      ))}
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

/** The colours that each row sets for itself. */
function useOwnTints(rawEscapes: boolean): (row: Row) => Tint[] {
  return useMemo(() => {
    const known = new WeakMap<Row, Tint[]>();
    const tintsOf = (row: Row): Tint[] => (rawEscapes || row.hex ? [] : ansiTints(row.text));
    return (row) => known.get(row) ?? known.set(row, tintsOf(row)).get(row)!;
  }, [rawEscapes]);
}

/** The rows on screen. It is drawn again when a row comes into view, not for each pixel of scrolling. */
export function RowList({ window, geometry }: { window: RowWindow; geometry: Geometry }): ReactNode {
  const { start, end } = useFrame(useShallow(visibleIndexes));
  const firstColumn = useFrame(({ x }) => Math.floor(x / geometry.cellWidth / COLUMN_STEP) * COLUMN_STEP);
  const firstSlot = useFirstSlot(window, start);
  const pane = usePane();
  const state = useSessionState(
    useShallow(({ file, options, floor, parts }): TextState => ({ file, options, floor, parts })),
  );
  const { hit, ...caret } = usePaneState(useShallow(({ hit, anchor, caret }) => ({ hit, anchor, caret })));
  const view = useMemo(() => viewOf(pane, state), [pane, state]);
  const ownTintsOf = useOwnTints(geometry.rawEscapes);
  const lightsOf = useRowLights(pane, state, window.rows);

  const { file } = state;
  const { whitespace } = state.options;
  const current = Math.min(currentOffset(caret) ?? -1, file.size - 1);
  const selection = selectionOf(caret);
  const inGroups = view.kind === 'filtered' && view.context > 0;
  const lastColumn = firstColumn + 2 * COLUMN_STEP + Math.ceil(geometry.textWidth / geometry.cellWidth);

  const rows = window.rows.slice(start, end).map((row, i): DrawnRow => {
    const index = start + i;
    const inRow = (range: Range | undefined, edge: keyof Range): number =>
      clamp(range?.[edge] ?? 0, row.offset, row.end);
    const looks = pane.hooks.flatMap((hook) => hook.decorateRow?.(state, window.rows, index) ?? []);
    const own = ownTintsOf(row);
    const tints = own.length > 0 ? own : mergeTints(looks.map((look) => look.tints ?? []));
    const lights = lightsOf(row);
    const classes = [
      'row',
      row.offset <= current && current < row.end && 'current',
      row.continued && 'continued',
      row.line === undefined && !row.hex && 'estimated',
      row.context && 'context',
      inGroups && (window.rows[index - 1]?.end ?? row.offset) < row.offset && 'parted',
      ...looks.map((look) => look.className),
      lights.className,
    ];
    return {
      slot: firstSlot + i,
      height: window.tops[index + 1]! - window.tops[index]!,
      className: classes.filter(Boolean).join(' '),
      label: gutterLabel(row, i === 0, file, window.rows),
      gutterData: Object.fromEntries(looks.flatMap((look) => Object.entries(look.gutterData ?? {}))),
      tags: looks.flatMap((look) => look.tags ?? []),
      text: {
        ...{ row, geometry, tints, lights, firstColumn, lastColumn, whitespace },
        ...{ selectionStart: inRow(selection, 'start'), selectionEnd: inRow(selection, 'end') },
        ...{ hitStart: inRow(hit, 'start'), hitEnd: inRow(hit, 'end') },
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
        className={whitespace ? 'whitespace' : undefined}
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
