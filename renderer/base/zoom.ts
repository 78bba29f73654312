import { DEFAULT_SETTINGS } from '#shared/api/settings';
import { clamp } from '#shared/range';
import { editSettings, useWorkspace } from './workspace';

const CELL_WIDTHS = { least: 5, most: 24 };

/** Changes the size of the text by some steps, or with none, puts it back. */
export function zoom(steps?: number): void {
  const { cellWidth } = steps === undefined ? DEFAULT_SETTINGS : useWorkspace.getState().settings;
  editSettings({ kind: 'zoom', cellWidth: clamp(cellWidth + (steps ?? 0), CELL_WIDTHS.least, CELL_WIDTHS.most) });
}
