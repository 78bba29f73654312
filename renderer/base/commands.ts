import { COMMANDS, type CommandId } from '#shared/commands';
import { shortcutOf } from './keys';
import type { MenuItem } from './overlay';
import { reporting } from './toast';

/** What a command would do just now; nothing if it lacks what it works on. */
export type FindAction = (command: CommandId) => (() => unknown) | undefined;

let findAction: FindAction = () => undefined;
let findCheck: (command: CommandId) => boolean = () => false;

/** The shell knows who carries out each command. With this, any floor can run one by its name alone. */
export function provideActions(find: FindAction, check: typeof findCheck): void {
  [findAction, findCheck] = [find, check];
}

/** Nothing for a command that is not checkable. */
export function isChecked(command: CommandId): boolean | undefined {
  return COMMANDS[command].checkable && findCheck(command);
}

export function isAvailable(command: CommandId): boolean {
  return findAction(command) !== undefined;
}

export function runCommand(command: CommandId): void {
  reporting(() => findAction(command)?.());
}

/** A command that is not available is left out. */
export function menuItems(entries: readonly (CommandId | MenuItem)[]): MenuItem[] {
  return entries.flatMap((entry): MenuItem | [] => {
    if (entry === 'separator' || typeof entry === 'object') return entry;
    const item = {
      label: COMMANDS[entry].title,
      keys: shortcutOf(entry),
      checked: isChecked(entry),
      run: () => runCommand(entry),
    };
    return isAvailable(entry) ? item : [];
  });
}
