import { Menu, type BrowserWindow } from 'electron';
import { CHANNELS } from '#shared/api/bridge';
import { COMMANDS, COMMAND_IDS, MENUS, type CommandId } from '#shared/commands';
import type { Workspace } from '#engine/workspace/workspace';
import { menuTemplate } from './menu-template';

const ITEMS_DELAY_MS = 200;

let checked: readonly CommandId[] = [];

export function checkMenuItems(commands = checked): void {
  checked = commands;
  const menu = Menu.getApplicationMenu();
  for (const id of COMMAND_IDS) {
    const item = COMMANDS[id].checkable && menu?.getMenuItemById(id);
    if (item) item.checked = checked.includes(id);
  }
}

/** Builds the native menu, and again when the recent files change. */
export function installMenu(workspace: Workspace, window: BrowserWindow): void {
  let shown: string | undefined;
  const build = (): void => {
    const { recent } = workspace;
    if (shown === (shown = recent.join('\0'))) return;
    const template = menuTemplate({
      mac: process.platform === 'darwin',
      recent,
      run(command) {
        // A click flips an item's mark, but only the page knows whether the command changes anything.
        checkMenuItems();
        window.webContents.send(CHANNELS.command, command);
      },
      open: (path) => void workspace.openPath(path).catch((error: unknown) => workspace.warnOf(error)),
    });
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
    checkMenuItems();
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
