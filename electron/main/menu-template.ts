import type { MenuItemConstructorOptions as Item } from 'electron';
import { COMMANDS, COMMAND_IDS, MENUS, type CommandId } from '#shared/commands';

const SEPARATOR: Item = { type: 'separator' };
/** On macOS the text fields of a file dialog get their editing keys only from menu items that have the system's roles. */
const MAC_ROLES: Partial<Record<CommandId, Item['role']>> = { copy: 'copy', selectAll: 'selectAll' };

export interface MenuContents {
  mac: boolean;
  recent: string[];
  run(command: CommandId): void;
  open(path: string): void;
}

/** The native menu, from the command table. */
export function menuTemplate({ mac, recent, run, open }: MenuContents): Item[] {
  const itemOf = (id: CommandId): Item[] => {
    const { title, keys = [], startsGroup, checkable } = COMMANDS[id];
    const role = mac ? MAC_ROLES[id] : undefined;
    if (role) return [{ id, role }];
    // The page handles the keys and the menu only shows them. macOS always takes them, so it gets no plain letters.
    const key = keys.find((candidate) => !mac || /Mod|Ctrl|F\d/.test(candidate));
    const accelerator = key?.replace('Mod', 'CmdOrCtrl');
    const click = (): void => run(id);
    const type = checkable ? 'checkbox' : 'normal';
    return [
      ...(startsGroup ? [SEPARATOR] : []),
      { id, type, label: title, accelerator, registerAccelerator: false, click },
    ];
  };
  const recentItem = (path: string): Item => ({
    label: mac ? path : path.replaceAll('&', '&&'),
    click: () => open(path),
  });

  const menus = MENUS.map((name): Item => {
    const submenu = COMMAND_IDS.filter((id) => COMMANDS[id].menu === name).flatMap(itemOf);
    if (name === 'File')
      submenu.splice(1, 0, { label: 'Open recent', enabled: recent.length > 0, submenu: recent.map(recentItem) });
    if (name === 'File' && !mac) submenu.push(SEPARATOR, { role: 'quit', accelerator: 'Ctrl+Q' });
    if (name === 'Edit' && mac) {
      submenu.splice(1, 0, { role: 'paste' });
      submenu.unshift({ role: 'undo' }, { role: 'redo' }, SEPARATOR, { role: 'cut' });
    }
    if (name === 'View') submenu.push(SEPARATOR, { role: 'togglefullscreen' });
    return { label: name, submenu };
  });
  return mac ? [{ role: 'appMenu' }, ...menus.slice(0, -1), { role: 'windowMenu' }, ...menus.slice(-1)] : menus;
}
