import { app, dialog, type BrowserWindow } from 'electron';
import type { Workspace } from '#engine/workspace/workspace';
import { writeMessage } from '../startup/standard-error';
import { onStopSignal } from '../startup/stop-signals';

/** A page that is alive closes within this, and sends its place as it does. */
const CLOSE_PATIENCE_MS = 1000;

/** Saves before the app ends, by the user's hand or by a signal, and reports a page that ends by itself. */
export function watchEndings(workspace: Workspace, window: BrowserWindow): void {
  let stopping = false;
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    const { warning } = workspace.state();
    const unsaved = await workspace.close();
    unsaved.forEach(writeMessage);
    // A box must not hold up a logout, nor repeat what the window has just been showing.
    if (stopping || unsaved.length === 0 || unsaved.some((message) => warning?.startsWith(message))) return;
    dialog.showErrorBox('Your last changes are not saved', unsaved.join('\n'));
  };
  const closeAndExit = (): void => void (closing ??= close().finally(() => app.exit()));

  window.webContents.on('render-process-gone', (_event, { reason, exitCode }) => {
    if (stopping || reason === 'clean-exit') return;
    const trace = `${reason}, exit code ${exitCode}`;
    const message = `its process ended (${trace}), and it was loaded again.`;
    workspace.internalErrors.add({ code: 'internal', message, trace }, 'The window');
  });

  app.on('will-quit', (event) => {
    event.preventDefault();
    closeAndExit();
  });

  // At a logout or a shutdown Windows sends these, and neither `will-quit` nor a signal.
  const save = (): void => void workspace.save();
  window.on('query-session-end', save).on('session-end', save);

  // A terminal that closes, or a logout, signals Chromium's other processes too. So the page may be gone, and Chromium
  // aborts within a tenth of a second once it has failed to start its GPU process again.
  onStopSignal(() => {
    stopping = true;
    app.commandLine.appendSwitch('disable-gpu-process-crash-limit');
    save();
    setTimeout(closeAndExit, CLOSE_PATIENCE_MS);
    app.quit();
  });
}
