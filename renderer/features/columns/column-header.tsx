import { Settings2 } from 'lucide-react';
import type { MouseEvent, PointerEvent, ReactNode } from 'react';
import { clamp } from '#shared/range';
import { drag } from '../../base/controls/drag';
import { IconButton } from '../../base/controls/icon-button';
import { openMenuAt } from '../../base/controls/open-menu';
import type { MenuItem } from '../../base/overlay';
import { gridStyle } from '../../view/layout/geometry';
import { COLUMN_GAP, type GridColumn } from '../../view/layout/row-layout';
import { useFrame, usePaneState, useSession, useSessionState } from '../../view/pane/context';
import { setUpColumns } from './set-up';
import { changeColumns } from './table';
import './columns.css';

const WIDTHS = { least: 2, most: 500, step: 8 };

/** The names of the columns. It stays in view, and scrolls sideways with the text. */
export function ColumnHeader(): ReactNode {
  const session = useSession();
  const geometry = usePaneState((state) => state.geometry);
  const options = useSessionState((state) => state.options.columns);
  const x = useFrame((frame) => frame.x);
  if (!geometry?.grid || !options) return null;
  const { cellWidth, grid } = geometry;

  const resize = (index: number, width: number): void => {
    const widths = grid.table.names.map((_, i) =>
      i === index ? clamp(width, WIDTHS.least, WIDTHS.most) : (options.widths[i] ?? 0),
    );
    changeColumns(session, { widths });
  };
  const startResize = (press: PointerEvent, { index, width }: GridColumn): void =>
    drag(press, ({ clientX }) => resize(index, width + Math.round((clientX - press.clientX) / cellWidth)));
  const showMenu = ({ currentTarget }: MouseEvent, { index, width }: GridColumn): void => {
    const items: MenuItem[] = [
      { label: 'Wider', run: () => resize(index, width + WIDTHS.step) },
      { label: 'Narrower', run: () => resize(index, width - WIDTHS.step) },
    ];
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
            style={{ left: column.column * cellWidth - x, width: (column.width + COLUMN_GAP / 2) * cellWidth }}
          >
            <button title={grid.table.names[column.index]} onClick={(event) => showMenu(event, column)}>
              {grid.table.names[column.index] || column.index + 1}
            </button>
            <i title="Drag to resize" onPointerDown={(press) => startResize(press, column)} />
          </div>
        ))}
      </div>
    </div>
  );
}
