import { Menu, type BrowserWindow, type MenuItemConstructorOptions as Item } from 'electron';
import { CHANNELS } from '#shared/api/bridge';
import { COMMANDS, COMMAND_IDS, MENUS, type CommandId } from '#shared/commands';
import { toFailure } from '#shared/errors';
import type { Workspace } from '#engine/workspace/workspace';

const MAC = process.platform === 'darwin';
const ITEMS_DELAY_MS = 200;
const SEPARATOR: Item = { type: 'separator' };

/** Builds the native menu from the command table, and again when the recent files change. */
export function installMenu(workspace: Workspace, window: BrowserWindow): void {
  const itemOf = (id: CommandId): Item[] => {
    const { title, keys = [], startsGroup } = COMMANDS[id];
    // The page handles the keys and the menu only shows them. macOS always takes them, so it gets no plain letters.
    const key = keys.find((candidate) => !MAC || /Mod|Ctrl|F\d/.test(candidate));
    const accelerator = key?.replace('Mod', 'CmdOrCtrl');
    const click = (): void => window.webContents.send(CHANNELS.command, id);
    return [...(startsGroup ? [SEPARATOR] : []), { id, label: title, accelerator, registerAccelerator: false, click }];
  };
  const recentItem = (path: string): Item => ({
    label: MAC ? path : path.replaceAll('&', '&&'),
    click: () => void workspace.openPath(path).catch((error: unknown) => workspace.warn(toFailure(error).message)),
  });

  let shown: string | undefined;
  const build = (): void => {
    const { recent } = workspace;
    if (shown === (shown = recent.join('\0'))) return;
    const menus = MENUS.map((name): Item => {
      const submenu = COMMAND_IDS.filter((id) => COMMANDS[id].menu === name).flatMap(itemOf);
      if (name === 'File')
        submenu.splice(1, 0, { label: 'Open recent', enabled: recent.length > 0, submenu: recent.map(recentItem) });
      if (name === 'File' && !MAC) submenu.push(SEPARATOR, { role: 'quit', accelerator: 'Ctrl+Q' });
      if (name === 'Edit' && MAC)
        submenu.unshift({ role: 'undo' }, { role: 'redo' }, SEPARATOR, { role: 'cut' }, { role: 'paste' });
      if (name === 'View') submenu.push(SEPARATOR, { role: 'togglefullscreen' });
      return { label: name, submenu };
    });
    if (MAC) menus.splice(-1, 0, { role: 'windowMenu' });
    Menu.setApplicationMenu(Menu.buildFromTemplate(MAC ? [{ role: 'appMenu' }, ...menus] : menus));
  };
  // The bar alone takes its room at once, so that the text never moves. Its items can wait for the first text.
  Menu.setApplicationMenu(Menu.buildFromTemplate(MENUS.map((label) => ({ label, submenu: [] }))));
  window.webContents.once('did-stop-loading', () =>
    setTimeout(() => {
      build();
      workspace.changed.subscribe(build);
    }, ITEMS_DELAY_MS),
  );
}
