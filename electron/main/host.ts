import { join } from 'node:path';
import { app, clipboard, dialog, shell, type BrowserWindow } from 'electron';
import type { Host } from '#engine/workspace/host';
import { commandOffPath } from './installed-command';
import { checkMenuItems } from './menu';
import { notify } from './notification';
import { raise } from './window';

export function createDesktopHost(window: () => BrowserWindow): Host {
  return {
    kind: 'desktop',
    command: app.isPackaged ? commandOffPath() : undefined,
    async deliverExport(delivery) {
      const { job, splitBytes, suggestedName, folder = '' } = delivery;
      const { canceled, filePath } = await dialog.showSaveDialog(window(), {
        defaultPath: join(folder, suggestedName),
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      if (canceled || !filePath) return undefined;
      const { exportToFiles } = await import('#engine/export/file-sink');
      // The dialog has asked about replacing the chosen name, but not about the names of numbered parts.
      const force = splitBytes === undefined;
      return exportToFiles(
        job,
        { path: filePath, force, splitBytes, protectedFiles: await delivery.protectedFiles() },
        delivery,
      );
    },
    desktop: {
      pickFiles: async (defaultPath, folders) => {
        const kind = folders ? 'openDirectory' : 'openFile';
        return (await dialog.showOpenDialog(window(), { defaultPath, properties: [kind, 'multiSelections'] }))
          .filePaths;
      },
      showInFolder: (path) => shell.showItemInFolder(path),
      writeClipboard: async (text) => clipboard.writeText(text),
      notify: (notification) =>
        notify({
          ...notification,
          onClick() {
            notification.onClick();
            raise(window());
          },
        }),
      checkMenuItems,
    },
  };
}
