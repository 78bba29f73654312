import { useOverlay } from '../app/overlay';
import { showToast } from '../app/toast';
import { closeFind } from '../find/find';
import { jumpToPercent, showInFullFile } from '../navigation/jumps';
import { moveCaret, type CaretMove } from '../selection/caret';
import { selectionOf } from '../selection/selection';
import type { Session } from '../session/session';
import { activeSession } from '../tabs/open-tabs';
import { pageLines, scrollSideways } from '../viewport/movement';
import { isAvailable, runCommand } from './actions';
import { IS_MAC, commandForKey, inField, keyName } from './keys';
import { listenToMenu } from './native-menu';

const SIDEWAYS_CELLS = 8;
/** In a text field these keys edit, whatever they do elsewhere. */
const EDITING_KEYS = IS_MAC ? /^(Mod\+(A|C|Home|End)|Alt\+(Left|Right))$/ : /^Mod\+(A|C|Home|End)$/;
const WORKS_IN_A_FIELD = /^(Mod\+|Ctrl\+|Alt\+|(Shift\+)?F\d)/;

/** Esc undoes the nearest thing: a copy, the search, then a jump that is under way, the selection and the panel. */
function escape(session: Session): void {
  const state = session.get();
  showToast(undefined);
  if (state.tasks.copy) state.tasks.copy.cancel();
  else if (state.find.open) closeFind(session);
  else if (state.tasks.jump) state.tasks.jump.cancel();
  else if (selectionOf(state)) session.set({ anchor: undefined });
  else session.set({ panel: undefined });
}

/** What a key does in the text, if it is one of the movement keys. */
function movementFor(name: string, session: Session): (() => void) | undefined {
  const { geometry } = session.get();
  if (!geometry) return undefined;
  const { lineHeight, cellWidth } = geometry;
  const page = pageLines(geometry);
  const scroll = (lines: number) => (): void => session.scroller.scrollBy(lines * lineHeight);
  const sideways = (cells: number) => (): void => scrollSideways(session, cells * cellWidth);
  const select = (move: CaretMove) => (): void => moveCaret(session, move, true);
  if (/^\d$/.test(name)) return () => jumpToPercent(session, Number(name) * 10);
  const movements: Record<string, () => void> = {
    Up: scroll(-1),
    Down: scroll(1),
    PageUp: scroll(-page),
    PageDown: scroll(page),
    ' ': scroll(page),
    'Shift+ ': scroll(-page),
    Left: sideways(-SIDEWAYS_CELLS),
    Right: sideways(SIDEWAYS_CELLS),
    K: () => moveCaret(session, { lines: -1 }, false),
    J: () => moveCaret(session, { lines: 1 }, false),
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
    Enter: () => showInFullFile(session),
  };
  return movements[name];
}

function actionFor(name: string): (() => void) | undefined {
  const session = activeSession();
  if (name === 'Escape') return session && (() => escape(session));
  if (inField() && (EDITING_KEYS.test(name) || !WORKS_IN_A_FIELD.test(name))) return undefined;
  // Text in a panel is selected and copied by the browser itself.
  if (name === 'Mod+C' && !getSelection()?.isCollapsed) return undefined;
  const command = commandForKey(name);
  if (command) return isAvailable(command) ? () => runCommand(command) : undefined;
  // A button keeps the keys that press it, and a panel those that scroll it.
  const focused = document.activeElement;
  const taken = /^( |Enter)$/.test(name)
    ? focused?.matches('button, input, summary')
    : name.length > 1 && focused?.closest('.panel, .last-lines');
  return session && !taken ? movementFor(name, session) : undefined;
}

export function listenForCommands(): void {
  addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.isComposing || useOverlay.getState().overlay) return;
    const action = actionFor(keyName(event));
    if (action) event.preventDefault();
    action?.();
  });
  listenToMenu();
}
