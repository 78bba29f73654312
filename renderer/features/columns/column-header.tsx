import { Settings2 } from 'lucide-react';
import { useRef, useState, type MouseEvent, type PointerEvent, type ReactNode } from 'react';
import { clamp } from '#shared/range';
import { drag } from '../../base/controls/drag';
import { IconButton } from '../../base/controls/icon-button';
import { openMenuAt } from '../../base/controls/open-menu';
import type { MenuItem } from '../../base/overlay';
import { gridStyle } from '../../view/layout/geometry';
import { COLUMN_GAP, type GridColumn } from '../../view/layout/row-layout';
import { useFrame, usePaneState, useSession } from '../../view/pane/context';
import { sortInNewTab } from '../reorder/reorder';
import { openTopValues } from '../summaries/open-top';
import { setUpColumns } from './set-up';
import { changeColumns, columnAt, columnsOf, moveColumn } from './table';
import './columns.css';

const WIDTHS = { least: 2, most: 500, step: 8 };

/** The names of the columns. It stays in view, and scrolls sideways with the text. */
export function ColumnHeader(): ReactNode {
  const session = useSession();
  const geometry = usePaneState((state) => state.geometry);
  const x = useFrame((frame) => frame.x);
  const dragged = useRef(false);
  const [dropAt, setDropAt] = useState<number>();
  const options = columnsOf(session.get());
  if (!geometry?.grid || !options) return null;
  const { cellWidth, grid } = geometry;

  const resize = (index: number, width: number): void => {
    const widths = grid.names.map((_, i) =>
      i === index ? clamp(width, WIDTHS.least, WIDTHS.most) : (options.widths[i] ?? 0),
    );
    changeColumns(session, { widths });
  };
  const startResize = (press: PointerEvent, { index, width }: GridColumn): void =>
    drag(press, ({ clientX }) => resize(index, width + Math.round((clientX - press.clientX) / cellWidth)));
  const startMove = (press: PointerEvent, { index }: GridColumn): void => {
    const origin = press.currentTarget.closest('.above-rows')!.getBoundingClientRect().left - x;
    let over: GridColumn | undefined;
    dragged.current = false;
    const follow = ({ clientX }: { clientX: number }): void => {
      dragged.current ||= Math.abs(clientX - press.clientX) > cellWidth;
      over = grid.columns.findLast(({ column }) => origin + column * cellWidth <= clientX) ?? grid.columns[0];
      setDropAt(dragged.current ? over?.index : undefined);
    };
    drag(press, follow, () => {
      setDropAt(undefined);
      if (dragged.current && over) moveColumn(session, index, over.index);
    });
  };
  const showMenu = ({ currentTarget, detail }: MouseEvent, { index, width }: GridColumn): void => {
    if (dragged.current && detail > 0) return;
    const place = grid.columns.findIndex((other) => other.index === index);
    const column = columnAt(session.get(), index);
    const items: MenuItem[] = [
      { label: 'Top values', run: () => openTopValues(session, column) },
      { label: 'Sort ascending, in a new tab', run: () => sortInNewTab(session, { by: column }) },
      { label: 'Sort descending, in a new tab', run: () => sortInNewTab(session, { by: column, reverse: true }) },
      'separator',
      { label: 'Wider', run: () => resize(index, width + WIDTHS.step) },
      { label: 'Narrower', run: () => resize(index, width - WIDTHS.step) },
    ];
    for (const [label, other] of [
      ['Move left', grid.columns[place - 1]],
      ['Move right', grid.columns[place + 1]],
    ] as const) {
      if (other) items.push({ label, run: () => moveColumn(session, index, other.index) });
    }
    if (grid.columns.length > 1)
      items.push({ label: 'Hide column', run: () => changeColumns(session, { hidden: [...options.hidden, index] }) });
    if (options.hidden.length > 0)
      items.push({ label: 'Show all columns', run: () => changeColumns(session, { hidden: [] }) });
    openMenuAt(currentTarget, 'Column', items);
  };

  return (
    <div className="above-text column-header mono" role="group" aria-label="Columns" style={gridStyle(geometry)}>
      <div className="above-gutter">
        <IconButton icon={Settings2} label="Set up the columns" onClick={setUpColumns} />
      </div>
      <div className="above-rows">
        {grid.columns.map((column) => (
          <div
            key={column.index}
            data-drop={dropAt === column.index || undefined}
            style={{ left: column.column * cellWidth - x, width: (column.width + COLUMN_GAP / 2) * cellWidth }}
          >
            <button
              title={grid.names[column.index]}
              onPointerDown={(press) => startMove(press, column)}
              onClick={(event) => showMenu(event, column)}
            >
              {grid.names[column.index] || column.index + 1}
            </button>
            <i title="Drag to resize" onPointerDown={(press) => startResize(press, column)} />
          </div>
        ))}
      </div>
    </div>
  );
}
