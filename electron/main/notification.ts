import { Notification, app } from 'electron';
import type { SystemNotification } from '#engine/workspace/host';

/** That of `appId` in `build/packaging.ts`. Windows shows notifications only under the id of the installed shortcut. */
const WINDOWS_ID = 'fathom.viewer';
const LOOKALIKES: Record<string, string> = { '<': '‹', '>': '›', '&': '＆' };

/** It is held so that its click is still heard, and closed so that no more than one is ever on show. */
let last: Notification | undefined;

/** Call this before the window opens, since the taskbar goes by the same id. */
export function identifyApp(): void {
  if (process.platform === 'win32') app.setAppUserModelId(app.isPackaged ? WINDOWS_ID : process.execPath);
}

export function notify({ title, body: text, onClick, onFailure }: SystemNotification): void {
  if (!Notification.isSupported()) return onFailure('this system has no notifications');
  // Some Linux desktops read a body as markup and others would show its escapes, so it gets neither.
  const body = process.platform === 'linux' ? text.replace(/[<>&]/g, (sign) => LOOKALIKES[sign]!) : text;
  last?.close();
  last = new Notification({ title, body }).on('click', onClick);
  // This is all that an unsigned app gets on macOS.
  last.on('failed', (_event, reason) => onFailure(reason));
  last.show();
}
