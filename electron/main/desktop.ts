import { connect } from 'node:net';
import { join } from 'node:path';
import { app, nativeTheme, type BrowserWindow } from 'electron';
import { toFailure } from '#shared/errors';
import type { Folders } from '#engine/folders';
import { WorkerPool } from '#engine/scan/worker-pool';
import { Workspace } from '#engine/workspace/workspace';
import { createDesktopHost } from './host';
import { connectPage } from './ipc';
import type { Launch } from './launch';
import { installMenu } from './menu';
import { servePage } from './page-protocol';
import { lockDown } from './security';
import { createWindow } from './window';

/** Runs the first instance. Returns the function that opens what later launches ask for. */
export async function startDesktop(folders: Folders, first: Launch): Promise<(launch: Launch) => void> {
  let window: BrowserWindow | undefined;
  const runner = new WorkerPool({ script: join(__dirname, 'worker.cjs'), background: true });
  const workspace = await Workspace.load(
    { runner, folders },
    createDesktopHost(() => window!),
  );
  workspace.restoreTabs();
  const opened = openLaunch(workspace, first);

  await app.whenReady();
  lockDown();
  servePage();
  const followTheme = (): void => void (nativeTheme.themeSource = workspace.documents.settings.value.theme);
  followTheme();
  workspace.documents.settings.changed.subscribe(followTheme);

  const show = (): void => {
    if (!window) {
      window = createWindow(workspace.documents.session).on('closed', () => (window = undefined));
      connectPage(window.webContents, workspace);
      return;
    }
    if (window.isMinimized()) window.restore();
    window.focus();
  };
  show();
  installMenu(workspace, () => window);
  await opened;

  let saved = false;
  app.on('activate', show);
  app.on('window-all-closed', () => process.platform === 'darwin' || app.quit());
  app.on('will-quit', (event) => {
    if (saved) return;
    event.preventDefault();
    saved = true;
    void workspace.close().finally(() => app.exit());
  });
  return (launch) => void openLaunch(workspace, launch).then(show);
}

async function openLaunch(workspace: Workspace, { paths, stdinSocket, options }: Launch): Promise<void> {
  try {
    for (const path of paths) await workspace.openPath(path, options);
    if (stdinSocket) {
      // The spool reports an error when it reads; until then the socket needs a listener for it.
      const stream = connect(stdinSocket).on('error', () => undefined);
      workspace.openStream({ name: 'standard input', stream }, options);
    }
  } catch (error) {
    workspace.warn(toFailure(error).message);
  }
}
