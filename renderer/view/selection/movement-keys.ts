import { pageLines, scrollSideways } from '../pane/movement';
import type { Pane } from '../pane/pane';
import { moveCaret, type CaretMove } from './caret';

const SIDEWAYS_CELLS = 8;

/** What a key does in a pane, if it is one of those that scroll or select. */
export function movementFor(name: string, pane: Pane): (() => void) | undefined {
  const { geometry } = pane.get();
  if (!geometry) return undefined;
  const { lineHeight, cellWidth } = geometry;
  const page = pageLines(geometry);
  const scroll = (lines: number) => (): void => pane.scroller.scrollBy(lines * lineHeight);
  const sideways = (cells: number) => (): void => scrollSideways(pane, cells * cellWidth);
  const select = (move: CaretMove) => (): void => moveCaret(pane, move, true);
  const movements: Record<string, () => void> = {
    Up: scroll(-1),
    Down: scroll(1),
    PageUp: scroll(-page),
    PageDown: scroll(page),
    ' ': scroll(page),
    'Shift+ ': scroll(-page),
    Left: sideways(-SIDEWAYS_CELLS),
    Right: sideways(SIDEWAYS_CELLS),
    K: () => moveCaret(pane, { lines: -1 }, false),
    J: () => moveCaret(pane, { lines: 1 }, false),
    'Shift+Up': select({ lines: -1 }),
    'Shift+Down': select({ lines: 1 }),
    'Shift+PageUp': select({ lines: -page }),
    'Shift+PageDown': select({ lines: page }),
    'Shift+Left': select({ characters: -1 }),
    'Shift+Right': select({ characters: 1 }),
    'Mod+Shift+Left': select({ words: -1 }),
    'Mod+Shift+Right': select({ words: 1 }),
    'Shift+Home': select({ rowEdge: -1 }),
    'Shift+End': select({ rowEdge: 1 }),
    'Mod+Shift+Home': select({ edge: -1 }),
    'Mod+Shift+End': select({ edge: 1 }),
  };
  return movements[name];
}
