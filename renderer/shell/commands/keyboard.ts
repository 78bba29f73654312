import { isAvailable, provideActions, runCommand } from '../../base/commands';
import { IS_MAC, commandForKey, inField, keyName } from '../../base/keys';
import { useOverlay } from '../../base/overlay';
import { showToast } from '../../base/toast';
import { FEATURES, type Target } from '../../features/feature';
import { pendingJump } from '../../view/pane/jumps';
import { askHooks } from '../../view/pane/pane';
import { movementFor } from '../../view/selection/movement-keys';
import { selectionOf } from '../../view/selection/selection';
import { activeTarget } from '../tabs/open-tabs';
import { findAction, findCheck } from './actions';
import { listenToMenu } from './native-menu';

/** In a text field these keys edit, whatever they do elsewhere. */
const EDITING_KEYS = IS_MAC ? /^(Mod\+(A|C|Home|End)|Alt\+(Left|Right))$/ : /^Mod\+(A|C|Home|End)$/;
const WORKS_IN_A_FIELD = /^(Mod\+|Ctrl\+|Alt\+|(Shift\+)?F\d)/;

/** Esc undoes the nearest thing: what a feature has under way, then a jump, the selection and the panel. */
function escape(target: Target): void {
  const { session, main, focused } = target;
  showToast(undefined);
  if (FEATURES.some((feature) => feature.escape?.(target))) return;
  const jump = pendingJump(focused) ?? pendingJump(main);
  if (jump) jump.cancel();
  else if (selectionOf(focused.get())) focused.set({ anchor: undefined });
  else session.set({ panel: undefined });
}

/** What a key that is no command does in the text. */
function keyInText(name: string, target: Target): (() => void) | undefined {
  const own = FEATURES.find(({ keys }) => keys?.[name])?.keys?.[name];
  return own ? () => own(target) : movementFor(name, target.focused);
}

function actionFor(name: string): (() => void) | undefined {
  const target = activeTarget();
  if (name === 'Escape') return target && (() => escape(target));
  if (inField() && (EDITING_KEYS.test(name) || !WORKS_IN_A_FIELD.test(name))) return undefined;
  // Text in a panel is selected and copied by the browser itself.
  if (name === 'Mod+C' && !getSelection()?.isCollapsed) return undefined;
  const focused = document.activeElement;
  const own = focused?.id === target?.focused.id && target && askHooks(target.focused, (hook) => hook.key?.(name));
  if (own) return own;
  const command = commandForKey(name);
  if (command) return isAvailable(command) ? () => runCommand(command) : undefined;
  // A button keeps the keys that press it, and a panel those that scroll it, but for a pane in that panel.
  const taken = /^( |Enter)$/.test(name)
    ? focused?.matches('button, input, summary')
    : name.length > 1 && !focused?.matches('.viewport') && focused?.closest('[data-scrolls]');
  return target && !taken ? keyInText(name, target) : undefined;
}

export function listenForCommands(): void {
  provideActions(findAction, findCheck);
  addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.isComposing || useOverlay.getState().overlay) return;
    const action = actionFor(keyName(event));
    if (action) event.preventDefault();
    action?.();
  });
  listenToMenu();
}
