import { Notification, app } from 'electron';

/** That of `appId` in `build/packaging.ts`. Windows shows notifications only under the id of the installed shortcut. */
const WINDOWS_ID = 'fathom.viewer';
const LOOKALIKES: Record<string, string> = { '<': '‹', '>': '›', '&': '＆' };

/** It is held so that its click is still heard, and closed so that no more than one is ever on show. */
let last: Notification | undefined;

/** Call this before the window opens, since the taskbar goes by the same id. */
export function identifyApp(): void {
  if (process.platform === 'win32') app.setAppUserModelId(app.isPackaged ? WINDOWS_ID : process.execPath);
}

export function notify(title: string, text: string, onClick: () => void): void {
  if (!Notification.isSupported()) return;
  // Some Linux desktops read a body as markup and others would show its escapes, so it gets neither.
  const body = process.platform === 'linux' ? text.replace(/[<>&]/g, (sign) => LOOKALIKES[sign]!) : text;
  last?.close();
  last = new Notification({ title, body }).on('click', onClick);
  last.show();
}
