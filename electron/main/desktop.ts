import { join } from 'node:path';
import { app, nativeTheme, type BrowserWindow } from 'electron';
import type { Folders } from '#engine/base/folders';
import { WorkerPool } from '#engine/scan/worker-pool';
import { Workspace } from '#engine/workspace/workspace';
import { onUncaught } from '../startup/uncaught';
import { watchEndings } from './endings';
import { createDesktopHost } from './host';
import { connectPage } from './ipc';
import type { Launch } from './launch';
import { installMenu } from './menu';
import { identifyApp } from './notification';
import { servePage } from './page-protocol';
import { lockDown } from './security';
import { createWindow, raise } from './window';

/** Runs the first instance. Returns the function that opens what later launches ask for. */
export async function startDesktop(folders: Folders, first: Launch): Promise<(launch: Launch) => void> {
  const runner = new WorkerPool({ script: join(__dirname, 'worker.cjs'), background: true });
  const workspace = await Workspace.load(
    { runner, unpacker: { script: join(__dirname, 'unpacker.cjs'), background: true }, folders },
    createDesktopHost(() => window),
  );
  onUncaught((error) => workspace.warnOf(error));
  workspace.restoreTabs();
  const opened = openLaunch(workspace, first);

  await app.whenReady();
  lockDown();
  identifyApp();
  servePage(() => workspace.warmUp());
  const followTheme = (): void => void (nativeTheme.themeSource = workspace.documents.settings.value.theme);
  followTheme();
  workspace.documents.settings.changed.subscribe(followTheme);

  // The app ends with its one window, on macOS too: the next start brings back every tab.
  const window: BrowserWindow = createWindow(workspace.documents.session);
  // The page needs a core before it can even ask for rows.
  window.webContents.on('before-input-event', (_event, { type }) => type === 'keyDown' && runner.makeRoom(true));
  watchEndings(workspace, window);
  connectPage(window.webContents, workspace);
  installMenu(workspace, window);
  await opened;

  return (launch) => void openLaunch(workspace, launch).then(() => raise(window));
}

async function openLaunch(
  workspace: Workspace,
  { paths, stdinSocket, combining = {}, options }: Launch,
): Promise<void> {
  try {
    // The spool reports an error when it reads; until then the socket needs a listener for it.
    const stream = stdinSocket && (await import('node:net')).connect(stdinSocket).on('error', () => undefined);
    await workspace.openNamed(stream ? [...paths, { name: 'standard input', stream }] : paths, combining, options);
  } catch (error) {
    workspace.warnOf(error);
  }
}
